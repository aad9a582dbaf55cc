import {randomUUID} from 'node:crypto'
import fs from 'node:fs'
import {basename, join, resolve} from 'node:path'
import {pipeline} from 'node:stream/promises'
import {isUrl, publicUrl} from '../support/download.ts'
import {codeOf, messageOf, UserError} from '../support/errors.ts'
import {fileError} from '../support/files.ts'
import {own} from '../support/records.ts'
import {MaterialFile} from './file.ts'
import type {CraftRequest} from './request.ts'

const ENV_SCHEME = 'env://'
const SILENCE_TIMEOUT_MS = 60_000
const NO_SUCH_PATH = new Set(['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ERR_INVALID_ARG_VALUE'])

/** The file that a value names, or undefined when it names none. */
export async function openValue(request: CraftRequest): Promise<MaterialFile | undefined> {
  const {value, cwd} = request
  if (value.startsWith(ENV_SCHEME)) {
    return MaterialFile.of(value.slice(ENV_SCHEME.length), Buffer.from(textOf(request)), value)
  }
  if (isUrl(value)) return downloadFile(request)
  const path = resolve(cwd, value)
  const stats = statIfPresent(path, value)
  if (!stats || stats.isDirectory()) return undefined
  if (stats.isFile()) return MaterialFile.open(path, value)
  // A pipe, as from `<(tool)`, can be read only once, and the bytes are needed again to store them.
  try {
    return MaterialFile.open(await spool(fs.createReadStream(path), request), value, basename(path))
  } catch (error) {
    throw error instanceof UserError ? error : fileError('read', value, error)
  }
}

/** The value itself or, for `env://VAR`, the variable's. */
export function textOf({value, env}: Pick<CraftRequest, 'value' | 'env'>): string {
  if (!value.startsWith(ENV_SCHEME)) return value
  const name = value.slice(ENV_SCHEME.length)
  const text = own(env, name)
  if (text !== undefined) return text
  throw new UserError({
    code: 'UNSET_VARIABLE',
    message: `Cannot read ${value}: the variable ${name} is not set.`,
  })
}

export function statIfPresent(path: string, shownAs: string): fs.Stats | undefined {
  try {
    return fs.statSync(path)
  } catch (error) {
    if (NO_SUCH_PATH.has(codeOf(error) ?? '')) return undefined
    throw fileError('read', shownAs, error)
  }
}

async function spool(source: NodeJS.ReadableStream, request: CraftRequest): Promise<string> {
  const path = join(request.scratchDirectory(), randomUUID())
  await pipeline(source, fs.createWriteStream(path, {flags: 'wx', mode: 0o600}))
  return path
}

/** Streams to disk, because the URL may be that of a large artifact. */
async function downloadFile(request: CraftRequest): Promise<MaterialFile> {
  const {web} = await import('../support/outbound/web.ts')
  const shownAs = publicUrl(request.value)
  try {
    const {hostname, pathname} = new URL(request.value)
    const name = basename(pathname) || hostname
    const body = web.stream(request.value, {
      // The digest must be that of the published file, even when it is served as gzip.
      decompress: false,
      timeout: {connect: SILENCE_TIMEOUT_MS, socket: SILENCE_TIMEOUT_MS},
    })
    body.on('downloadProgress', ({transferred, total}) => {
      request.reporter.progress(
        `Downloading ${name}`,
        total ? {done: transferred, total} : undefined,
      )
    })
    return MaterialFile.open(await spool(body, request), shownAs, name)
  } catch (error) {
    const status = (error as {response?: {statusCode: number}}).response?.statusCode ?? 0
    const reason = status >= 400 ? `the server answered ${status}` : messageOf(error)
    const next = request.kind ? undefined : 'To record the URL itself, pass --kind STRING.'
    const message = `Cannot fetch ${shownAs}: ${reason}.`
    throw new UserError({code: 'DOWNLOAD_FAILED', message, next}, {cause: error})
  }
}
