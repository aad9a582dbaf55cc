import fs from 'node:fs'
import {basename, dirname, join, resolve} from 'node:path'
import {UserError} from '../support/errors.ts'
import {closest} from '../support/suggest.ts'
import {parseReference} from '../registry/reference.ts'
import type {CraftRequest} from './request.ts'

// What a value that names no file was meant to be. A slip must never end up as a STRING.

const EXTENSIONS =
  `json jsonl ndjson sarif xml yaml yml toml spdx cdx vex csv tsv txt log md html pdf
  png jpg jpeg svg graphql graphqls gql rego zip tar tgz gz bz2 xz zst 7z jar war ear aar whl gem
  nupkg crate deb rpm apk aab ipa dmg pkg msi exe dll so dylib bin img iso wasm out sig asc pem crt
  sigstore bundle lock js appimage snap flatpak vsix crx xpi egg conda tbz txz lz4 rar cab
  ova qcow2 vmdk elf hex onnx sbom att intoto trx lcov info ini cfg conf sh ps1 py ts docx xlsx`.split(
    /\s+/,
  )

const MAX_PATH_LENGTH = 4096
const EXPLICIT_PATH = /^(\.{1,2}[\\/]|~[\\/]|[\\/]|[a-z]:[\\/])/i

/** Common values that hold a slash and are plainly not paths. */
const SLASHED_STRINGS = [
  /^[a-z][a-z0-9+.-]+:(?!\d)/i, // a URI, such as a package URL or an ARN
  /^[^a-z]*$/i, // a date or a fraction
  /^(n\/a$|refs\/|CVSS:|git@)/i,
  /^(linux|darwin|windows|freebsd)\/(amd64|arm64|arm|386|ppc64le|s390x|riscv64)(\/v\d)?$/,
  /^[a-z0-9+/]{16,}={1,2}$/i, // base64
]

function hasFileExtension(value: string): boolean {
  return EXTENSIONS.includes(/\.(\w+)$/.exec(value)?.[1]?.toLowerCase() ?? '')
}

function startsInDirectory(value: string, cwd: string): boolean {
  const [first, second] = value.split(/[\\/]/)
  return Boolean(first) && second !== undefined && fs.existsSync(resolve(cwd, first ?? ''))
}

export function looksLikePath(value: string, cwd: string): boolean {
  if (/[\r\n]/.test(value)) return false
  if (EXPLICIT_PATH.test(value) || value.startsWith('file://')) return true
  if (startsInDirectory(value, cwd)) return true
  if (SLASHED_STRINGS.some((pattern) => pattern.test(value))) return false
  const words = value.trim().split(/\s+/)
  if (words.length === 1 && value.includes('/')) return true
  if (words.length <= 2 && hasFileExtension(value.trim())) return true
  return /\.[a-z]\w*$/i.test(value) && similarPath(value, cwd) !== undefined
}

/** Only a value that is plainly an image is looked up, so that no other is sent to a registry. */
export function looksLikeImage(value: string, cwd: string): boolean {
  const reference = parseReference(value)
  if (!reference || startsInDirectory(value, cwd)) return false
  const name = value.replace(/@.*/, '').replace(/:[^/]*$/, '')
  if (reference.digest) return !hasFileExtension(name)
  if (hasFileExtension(name) || hasFileExtension(value)) return false
  if (/^(localhost|[^/]+:\d+|[^/]+\.[a-z]{2,}|\d+(\.\d+){3})\//.test(value)) return true
  if (name === value || !/[a-z]/.test(name)) return false
  return name.includes('/') || /^(latest$|v?\d+\.\d)/.test(reference.tag ?? '')
}

/** A word and a tag, such as `nginx:alpine`, which could as well be `env:prod`. */
export function mightBeImage(value: string): boolean {
  return /^(?!sha\d+:|md5:)[a-z][a-z0-9._-]*:[\w.-]+$/.test(value)
}

export function missingFile({value, cwd, kind}: CraftRequest): UserError {
  const isDirectory = fs.existsSync(resolve(cwd, value))
  const guess = isDirectory ? undefined : similarPath(value, cwd)
  const steps = [
    guess && `Did you mean ${guess}?`,
    isDirectory && 'Name a file in it, or pack it as a zip or a tgz.',
    !kind && 'If the value is only text, pass --kind STRING.',
  ]
  return new UserError({
    code: 'UNREADABLE_FILE',
    message: `Cannot read ${value}: ${isDirectory ? 'it is a directory' : 'no such file or directory'}.`,
    next: steps.filter(Boolean).join(' ') || undefined,
  })
}

/** An existing path that differs from `value` by a slip in each part. */
function similarPath(value: string, cwd: string): string | undefined {
  if (fs.existsSync(resolve(cwd, value))) return value
  if (dirname(value) === value || value.length > MAX_PATH_LENGTH) return undefined
  const parent = similarPath(dirname(value), cwd)
  if (parent === undefined) return undefined
  try {
    const name = closest(basename(value), fs.readdirSync(resolve(cwd, parent)))
    return name === undefined ? undefined : join(parent, name)
  } catch {
    return undefined
  }
}
