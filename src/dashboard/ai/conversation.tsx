import type {ReactNode} from 'react'
import type {Page} from '../../control-plane/interface.ts'
import type {SessionRecord} from '../../model/session-stats.ts'
import {valueAt} from '../../support/fields.ts'
import {MIB} from '../../support/files.ts'
import {diffOf} from '../../trace/edit-diff.ts'
import {readStoredActivity} from '../../trace/evidence/stored-detail.ts'
import type {ToolCall, Turn} from '../../trace/model.ts'
import {fragmentsOf} from '../../trace/proxy/edits/change.ts'
import {changesOf} from '../../trace/proxy/edits/tools.ts'
import {commandOf} from '../../trace/report/activity.ts'
import {Badge, Card, CodeBlock, Diff, Empty, Pager, Time} from '../components/index.ts'
import type {Visit} from '../page.ts'
import {STATUSES} from './edit.tsx'
import {dotted} from './parts.tsx'

/** Every view of a conversation parses its materials, in the server's memory. */
const MAX_BYTES = 64 * MIB
const SUBJECT_KEYS = ['file_path', 'path', 'pattern', 'description', 'url', 'query']
const MAX_SUBJECT_LENGTH = 200

export const TOO_LARGE = (
  <Card>
    <Empty
      title="The transcript is too large to show here"
      command="chainloop trace show SESSION"
    />
  </Card>
)

/** From the signed materials. Undefined if they are too large. */
export async function readConversation(
  plane: Visit['plane'],
  session: SessionRecord,
): Promise<Turn[] | undefined> {
  let [turns, bytes]: [Turn[], number] = [[], 0]
  for (const digest of session.conversationDigests) {
    bytes += (await plane.getArtifact({digest})).size
    if (bytes > MAX_BYTES) return undefined
    const {summary} = await readStoredActivity(plane, {...session, models: []}, digest)
    const later = summary.conversation
    // A transcript without times, such as Cursor's, seems to start afresh and yet holds it all.
    const repeats = turns.every(
      ({role, text}, index) => later[index]?.role === role && later[index].text.startsWith(text),
    )
    turns = repeats ? later : turns.concat(later)
  }
  return turns.filter(({text, toolCalls}) => text || toolCalls?.length)
}

export function Conversation({items, next}: Page<Turn>): ReactNode {
  return (
    <>
      <Card>
        {items.length === 0 && <Empty title="The evidence holds no conversation" />}
        {items.map((turn, index) => (
          <TurnEntry key={index} turn={turn} before={items[index - 1]} />
        ))}
      </Card>
      <Pager next={next} />
    </>
  )
}

function TurnEntry({turn, before}: {turn: Turn; before?: Turn}): ReactNode {
  const {role, text, at, model, thread, toolCalls = []} = turn
  const goesOn =
    role === 'assistant' &&
    before?.role === role &&
    before.model === model &&
    before.thread === thread
  return (
    <article className={`ai-turn ${role}`}>
      {!goesOn && (
        <header>
          <strong>{role === 'user' ? 'Developer' : thread ? 'Sub-agent' : 'Agent'}</strong>
          <span className="quiet">
            {dotted(model, thread)}
            {(model || thread) && at && ' · '}
            <Time at={at} />
          </span>
        </header>
      )}
      {text && <p className="ai-text">{text}</p>}
      {toolCalls.map((call, index) => (
        <Call key={index} call={call} />
      ))}
    </article>
  )
}

function Call({call}: {call: ToolCall}): ReactNode {
  const {name, input, outcome, result} = call
  const changes = changesOf(call)
  const diff = diffOf(changes.flatMap(fragmentsOf))
  const command = commandOf(call)
  const named = SUBJECT_KEYS.map((key) => valueAt(input, key)).find(
    (one) => typeof one === 'string',
  )
  const subject = changes.map(({path}) => path).join(', ') || command || named
  const refusal = outcome && outcome !== 'ok' && STATUSES[outcome]
  return (
    <details className="ai-call">
      <summary>
        <strong>{name}</strong>
        {refusal && <Badge tone={refusal.tone}>{refusal.label}</Badge>}
        <code>{subject?.slice(0, MAX_SUBJECT_LENGTH)}</code>
      </summary>
      {diff ? (
        <Diff lines={diff.split('\n')} />
      ) : (
        <CodeBlock>{command || JSON.stringify(input ?? {}, null, 2)}</CodeBlock>
      )}
      {result && <CodeBlock>{result}</CodeBlock>}
    </details>
  )
}
