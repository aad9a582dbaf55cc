import {plural} from '../../support/text.ts'
import {dollarText} from '../../trace/figures.ts'
import type {LineOrigin, Origin, SessionDetail, SessionOverview, Turn} from '../../trace/model.ts'
import type {Hit} from '../../trace/search.ts'
import type {TraceStatus} from '../../trace/setup/status.ts'
import {shortened} from '../../trace/shortened.ts'
import type {Chunk} from '../../trace/why.ts'
import {facts, timeText, toned, yesNo, type Text, type Tone, type View} from '../view.ts'

const ORIGIN_TONES: Record<Origin, Tone> = {ai: 'accent', 'ai-edited': 'warn', human: 'dim'}
const STATE_TONES = {
  ok: 'good',
  passed: 'good',
  warning: 'warn',
  skipped: 'warn',
  failed: 'bad',
} as const
const SHORT_ID_LENGTH = 8
const PROMPT_LENGTH = 60
const CALL_LENGTH = 100

/** Lines rather than a table, so that code is never wrapped. */
export function blameView(lines: LineOrigin[]): View {
  const modelWidth = lines.reduce((width, {model}) => Math.max(width, model?.length ?? 0), 0)
  const numberWidth = String(lines.at(-1)?.line).length
  const rows = lines.map(({line, origin, session, model, text}) => [
    toned(ORIGIN_TONES[origin], origin.padEnd('ai-edited '.length)),
    `${(session ?? '').slice(0, SHORT_ID_LENGTH).padEnd(SHORT_ID_LENGTH)} ${(model ?? '').padEnd(modelWidth)} `,
    toned('dim', `${String(line).padStart(numberWidth)}) `),
    text,
  ])
  return [{lines: rows}]
}

export function whyView(path: string, chunks: Chunk[]): View {
  const told = new Set<string>()
  return chunks.flatMap((chunk): View => {
    const story = JSON.stringify([chunk.session, chunk.prompt])
    const isRepeated = told.has(story)
    told.add(story)
    const summary = facts([
      ['Lines', `${path}:${chunk.start}${chunk.end > chunk.start ? `-${chunk.end}` : ''}`],
      ['Origin', toned(ORIGIN_TONES[chunk.origin], chunk.origin)],
      ['Session', chunk.session ?? undefined],
      ['Agent', chunk.agent],
      ['Model', chunk.model ?? undefined],
      ['Commit', chunk.origin !== 'human' && (chunk.commit ?? 'not committed')],
      ['Attestation', chunk.origin !== 'human' && (chunk.attestation ?? 'not pushed')],
      ['Prompt', chunk.prompt],
    ])
    const code = chunk.code.map((text, index) => [toned('dim', `${chunk.start + index}) `), text])
    return [
      {sections: [summary]},
      {lines: code},
      ...(isRepeated ? [] : conversationView(chunk.conversation)),
    ]
  })
}

export function sessionListView(sessions: SessionOverview[]): View {
  if (sessions.length === 0) return [{lines: ['This repository has no AI coding sessions.']}]
  const rows = sessions.map((session) => [
    session.id,
    timeText(session.startedAt),
    session.agent,
    session.model ?? '',
    String(session.aiLines),
    dollarText(session.costUsd),
    yesNo(session.evidence !== undefined),
    shortened(session.prompts[0] ?? '', PROMPT_LENGTH),
  ])
  return [
    {
      header: ['Session', 'Started', 'Agent', 'Model', 'AI lines', 'Cost', 'Pushed', 'Prompt'],
      sections: [rows],
    },
  ]
}

export function sessionView({summary, evidence, ...session}: SessionDetail): View {
  const {usage} = summary
  const overview = facts([
    ['Session', session.id],
    ['Agent', [session.agent, summary.agentVersion].filter(Boolean).join(' ')],
    ['Models', summary.models.join(', ')],
    ['Started', timeText(session.startedAt)],
    ['Ended', timeText(session.endedAt)],
    [
      'Tokens',
      usage &&
        `${usage.input} in, ${usage.output} out, ${usage.cacheRead} cache read, ${usage.cacheWrite} cache write`,
    ],
    ['Estimated cost', dollarText(session.costUsd)],
    ['Tools', summary.tools.map(({name, count}) => `${name} ${count}`).join(', ')],
    ['Sub-agents', summary.subagents.map(({id, type}) => type || id).join(', ')],
    ['AI lines', String(session.aiLines)],
    ['Files', session.files.join('\n')],
    ['Commits', session.commits.join('\n')],
    ['Attestation', evidence?.attestationDigest ?? 'not pushed'],
    ['Warnings', summary.warnings.join('\n')],
  ])
  const policies = (evidence?.policies ?? []).map(({name, status, messages}) => [
    name,
    toned(STATE_TONES[status], status),
    messages.join('\n'),
  ])
  return [
    {sections: [overview]},
    ...(policies.length > 0
      ? [{title: 'Policies', header: ['Policy', 'Result', 'Messages'], sections: [policies]}]
      : []),
    ...conversationView(summary.conversation),
  ]
}

export function searchView(hits: Hit[]): View {
  if (hits.length === 0) return [{lines: ['No session matches.']}]
  const rows = hits.map((hit) => [
    hit.score.toFixed(2),
    hit.session,
    hit.path ? `code in ${hit.path}` : 'prompt',
    shortened(hit.prompt ?? '', PROMPT_LENGTH),
  ])
  return [{header: ['Score', 'Session', 'Matched', 'Prompt'], sections: [rows]}]
}

export function traceStatusView(status: TraceStatus): View {
  const summary = facts([
    ['Recording', toned(status.recording ? 'good' : 'bad', yesNo(status.recording))],
    ['Required', yesNo(status.required)],
    ['Not committed', plural(status.uncommittedEdits, 'edit')],
    ['Not pushed', plural(status.unpushedSessions.length, 'session')],
  ])
  const rows = status.checks.map(({name, state, detail}) => [
    name,
    toned(STATE_TONES[state], state),
    detail,
  ])
  return [{sections: [summary]}, {header: ['Check', 'State', 'Detail'], sections: [rows]}]
}

function conversationView(turns: Turn[]): View {
  const lines = turns.flatMap(({role, text, thread, toolCalls = []}): Text[] => [
    ...(text ? [[toned('strong', `${role}${thread ? ` (${thread})` : ''}: `), text]] : []),
    ...toolCalls.map(({name, input, outcome = 'ok'}) =>
      toned(
        'dim',
        `  ${name} ${shortened(JSON.stringify(input) ?? '', CALL_LENGTH)}${outcome === 'ok' ? '' : ` (${outcome})`}`,
      ),
    ),
  ])
  return lines.length > 0 ? [{lines: ['', ...lines]}] : []
}
