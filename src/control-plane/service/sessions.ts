import {MAX_PARSED_BYTES} from '../../materials/limits.ts'
import {MATERIAL_NAME, MATERIAL_STORED, MATERIAL_TYPE} from '../../model/material.ts'
import type {Run} from '../../model/runs.ts'
import {ATTESTATION_KEY, type Predicate, type Statement} from '../../model/statement.ts'
import {
  listedPrompts,
  remoteName,
  SESSION_KIND,
  type FileVersion,
  type SessionPolicyResult,
} from '../../model/trace.ts'
import type {ArtifactStore} from '../../store/artifact-store.ts'
import {addSession, type IndexedSession} from '../../store/sessions.ts'
import {listAt, valueAt} from '../../support/fields.ts'
import {readStream} from '../../support/files.ts'
import {own} from '../../support/records.ts'
import {decodeText} from '../../support/text.ts'
import type {Context} from './context.ts'
import {refusal} from './statement-checks.ts'

/** The index is read from the files that the signature covers; a client has no other way into it. */
export async function indexSessions(
  context: Context,
  artifacts: ArtifactStore,
  {digest, run, statement: {predicate}}: {digest: string; run: Run; statement: Statement},
): Promise<void> {
  for (const [index, material] of (predicate.materials ?? []).entries()) {
    const {annotations = {}} = material
    if (annotations[MATERIAL_TYPE] !== SESSION_KIND || annotations[MATERIAL_STORED] !== true)
      continue
    const name = String(annotations[MATERIAL_NAME])
    const materialDigest = `sha256:${material.digest?.sha256}`
    const bytes = await readStream(
      artifacts.read(context.organizationId, materialDigest),
      MAX_PARSED_BYTES,
      name,
    )
    const session = readSession(bytes, name)
    session.overview.evidence = {
      attestationDigest: digest,
      materialDigest,
      runId: run.id,
      project: run.workflow.project,
      storedAt: context.now,
      policies: policyResults(predicate, name),
    }
    await addSession(context, `${run.id}/${index}`, session)
  }
}

function readSession(bytes: Buffer, name: string): IndexedSession {
  const document = parse(bytes, name)
  const data = valueAt(document, 'data') ?? document
  const id = textAt(data, 'session', 'id')
  if (!id) throw refusal(`its material "${name}" is not an AI coding session`)
  const files = listAt(data, 'code_changes', 'files')
  const versions = files.flatMap((file) => listAt(file, 'versions'))
  if (!versions.every((version) => isVersionBy(id, version)))
    throw refusal(`its material "${name}" attributes lines in a form that is not valid`)

  const remote = textAt(data, 'git_context', 'repository')
  const written = files.filter((file) => valueAt(file, 'attribution') !== 'human')
  return {
    repository: {
      rootCommit: textAt(data, 'git_context', 'root_commit'),
      remote: (remote && remoteName(remote)) || undefined,
    },
    versions,
    overview: {
      id,
      agent: textAt(data, 'agent', 'name') ?? 'unknown',
      model: textAt(data, 'model', 'primary'),
      startedAt: textAt(data, 'session', 'started_at') ?? '',
      endedAt: textAt(data, 'session', 'ended_at'),
      prompts: listedPrompts(listAt(data, 'conversation', 'prompts').filter(isText)),
      commits: listAt(data, 'git_context', 'commits')
        .filter(isText)
        .map((line) => line.split(' ')[0] ?? ''),
      files: written.flatMap((file) => textAt(file, 'path') ?? []),
      aiLines: numberAt(data, 'code_changes', 'ai_lines_added') ?? 0,
      totalTokens: numberAt(data, 'usage', 'total_tokens'),
      costUsd: numberAt(data, 'usage', 'estimated_cost_usd'),
    },
  }
}

function parse(bytes: Buffer, name: string): unknown {
  try {
    return JSON.parse(decodeText(bytes, name))
  } catch {
    throw refusal(`its material "${name}" is not JSON`)
  }
}

/** A session may claim lines only for itself, and each line once. */
function isVersionBy(session: string, value: unknown): value is FileVersion {
  const [prints, marks] = [valueAt(value, 'prints'), valueAt(value, 'marks')]
  if (!Array.isArray(prints) || !Array.isArray(marks) || !prints.every(isStorable)) return false
  const isMark = (mark: unknown, index: number): boolean => {
    const [start = 0, end = 0] = [numberAt(mark, 'start'), numberAt(mark, 'end')]
    const isInOrder = start > (numberAt(marks[index - 1], 'end') ?? 0) && start <= end
    return (
      [start, end].every(Number.isInteger) &&
      isInOrder &&
      end <= prints.length &&
      valueAt(mark, 'session') === session &&
      ['ai', 'ai-edited'].includes(textAt(mark, 'origin') ?? '') &&
      ['edit', 'model'].every((key) => isText(valueAt(mark, key) ?? ''))
    )
  }
  const isNamed = ['commit', 'path', 'change'].every((key) => textAt(value, key))
  return isNamed && numberAt(value, 'time') !== undefined && marks.every(isMark)
}

function policyResults(predicate: Predicate, material: string): SessionPolicyResult[] {
  const evaluations = [material, ATTESTATION_KEY].flatMap(
    (key) => own(predicate.policyEvaluations ?? {}, key) ?? [],
  )
  const judged = evaluations.map(
    ({name, gate = false, skipped, violations = [], skipReasons = []}): SessionPolicyResult => {
      if (violations.length > 0)
        return {name, gate, status: 'failed', messages: violations.map(({message}) => message)}
      return {name, gate, status: skipped ? 'skipped' : 'passed', messages: skipReasons}
    },
  )
  const notRun = (predicate.policiesNotRun ?? []).map(
    ({name, gate = false, reason}): SessionPolicyResult => ({
      name,
      gate,
      status: 'skipped',
      messages: [reason],
    }),
  )
  return [...judged, ...notRun]
}

function isText(value: unknown): value is string {
  return typeof value === 'string'
}

function isStorable(value: unknown): value is string {
  return isText(value) && !value.includes('\0')
}

function textAt(document: unknown, ...path: string[]): string | undefined {
  const value = valueAt(document, ...path)
  return isStorable(value) && value !== '' ? value : undefined
}

function numberAt(document: unknown, ...path: string[]): number | undefined {
  const value = valueAt(document, ...path)
  return typeof value === 'number' ? value : undefined
}
