import type {Descriptor} from '../model/material.ts'
import type {PinnedPolicy} from '../model/plan.ts'
import type {Arguments, MaterialKindName} from '../model/resources.ts'
import {scriptDigest} from '../model/sources.ts'
import {own} from '../support/records.ts'
import {splitArguments} from './arguments.ts'
import type {RunOptions, ScriptResult, ScriptSource, Violation} from './script.ts'
import {scriptsFor} from './selection.ts'

/** What a policy is asked to judge. */
export interface Subject {
  kind: MaterialKindName
  document: Record<string, unknown>
  /** Becomes `input.chainloop_metadata`. */
  metadata: Descriptor & {project_name?: string; project_version_name?: string}
  /** The material's file, for a script that may read `chainloop_metadata.content`. */
  bytes?(): Promise<Buffer | undefined>
}

export type EngineOptions = Pick<
  RunOptions,
  'allowedHosts' | 'discover' | 'requirementStatuses' | 'print' | 'now' | 'showsRules'
>

export interface PolicyResult {
  /** True when no script applied or each answered `ignore`. */
  ignored: boolean
  skipped: boolean
  skipReasons: string[]
  violations: Violation[]
  input: Record<string, unknown>
  /** One for each script that ran, ignored ones included. */
  scriptResults: ScriptResult[]
}

/** Runs the scripts of a policy that read the subject's kind, and merges what they say. */
export async function evaluatePolicy(
  pinned: PinnedPolicy,
  values: Arguments,
  subject: Subject,
  options: EngineOptions,
): Promise<PolicyResult> {
  const {runScript} = await import('./script.ts')
  const {name: policyName, finding_type: findingType} = pinned.resource.metadata
  const sources = sourcesFor(pinned, subject.kind)
  // These two keys come last, so that a material cannot supply its own arguments.
  const input = {
    ...subject.document,
    args: splitArguments(values),
    chainloop_metadata: await metadataFor(sources, subject),
  }
  const scriptResults: ScriptResult[] = []
  for (const source of sources) {
    scriptResults.push(await runScript(source, input, {...options, policyName, findingType}))
  }

  const counted = scriptResults.filter((result) => !result.ignore)
  const skipped = counted.length > 0 && counted.every((result) => result.skipped)
  return {
    ignored: counted.length === 0,
    skipped,
    skipReasons: skipped ? counted.map((result) => result.skipReason).filter(Boolean) : [],
    violations: counted.flatMap((result) => result.violations),
    input,
    scriptResults,
  }
}

/**
 * Chainloop's inline storage shows policies the file. A rule written for that would pass anything
 * without it, so a script that names both words gets it, wherever the file is stored.
 */
async function metadataFor(
  sources: ScriptSource[],
  {metadata, bytes}: Subject,
): Promise<Subject['metadata']> {
  const mayRead = sources.some(
    ({text}) => text.includes('chainloop_metadata') && /\bcontent\b/.test(text),
  )
  const file = mayRead && metadata.content === undefined && (await bytes?.())
  return file ? {...metadata, content: file.toString('base64')} : metadata
}

export function sourcesFor(
  {resource, origins}: PinnedPolicy,
  kind: MaterialKindName,
): ScriptSource[] {
  return scriptsFor(resource, kind).map(({embedded: text = ''}) => {
    const place = own(origins, scriptDigest(text)) ?? {file: `policy/${resource.metadata.name}`}
    return {text, origin: {line: 1, column: 1, ...place}}
  })
}
