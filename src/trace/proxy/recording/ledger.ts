import {existsSync} from 'node:fs'
import {resolve} from 'node:path'
import {KIB, MIB} from '../../../support/files.ts'
import type {Environment} from '../../../support/records.ts'
import type {Reporter} from '../../../support/reporter.ts'
import {askedOf, journalOf, readLocalSession, recordEvent} from '../../journal.ts'
import type {EditStatus, Replacement, SessionEvent} from '../../model.ts'
import {addPendingEdit} from '../../pending.ts'
import {findWorkspace, pathIn, type Workspace} from '../../workspace.ts'
import {fragmentsOf, type FileChange} from '../edits/change.ts'
import {outcomeOf} from '../edits/outcome.ts'
import {changesOf} from '../edits/tools.ts'
import type {ToolCall, ToolResult} from '../protocols/protocol.ts'
import type {Caller} from './caller.ts'
import {committedText, effectOf, narrowed, snapshotOf} from './effect.ts'
import {Recent} from './recent.ts'

const MAX_WAITING_BYTES = 32 * MIB
const PROPOSAL_OVERHEAD_BYTES = 4 * KIB
const MAX_JOURNALS = 500
const MAX_REASON_LENGTH = 500

/** The conversation that something belongs to. Its texts are redacted already. */
export interface Conversation {
  session: string
  /** Whether the agent named the session. Otherwise it was worked out from the history. */
  isNamed: boolean
  directory: string
  model?: string
  prompt?: string
}

interface Target {
  change: FileChange
  workspace: Workspace
  path: string
  /** Where the file is before the change. One outside the work tree is listed, but never read. */
  source?: string
  snapshot?: string
}

interface Proposal {
  id: string
  tool: string
  session: string
  model?: string
  time: number
  targets: Target[]
}

export interface LedgerOptions {
  cwd: string
  env: Environment
  reporter: Reporter
}

/** Writes edits to the journals, and moves each from proposed to its outcome, once. */
export class Ledger {
  private readonly waiting = new Recent<Proposal>(MAX_WAITING_BYTES)
  private readonly journals = new Recent<{prompt?: string}>(MAX_JOURNALS)
  /** For each session, how many proposals had been forgotten when its journal was last read. */
  private readonly recovered = new Recent<number>(MAX_JOURNALS)
  private readonly home: Workspace | undefined

  constructor(private readonly options: LedgerOptions) {
    this.home = findWorkspace(options.cwd)
  }

  /** Records in the repository where the agent works, if that is traced. */
  note(conversation: Conversation, caller: Caller, event: SessionEvent): void {
    const workspace = this.tracedAround(conversation.directory)
    if (!workspace) return
    this.introduce(workspace, conversation, caller)
    recordEvent(workspace, conversation.session, event)
  }

  propose(conversation: Conversation, caller: Caller, call: ToolCall): void {
    const {session, model} = conversation
    const changes = changesOf(call)
    const targets = this.targetsOf(changes, conversation.directory)
    if (targets.length < changes.length) {
      const advice = 'Run "chainloop trace init" in its repository.'
      this.options.reporter.warn(`An edit in ${conversation.directory} is not recorded. ${advice}`)
    }
    if (targets.length === 0) return

    let weight = PROPOSAL_OVERHEAD_BYTES + JSON.stringify(changes).length
    for (const target of targets) {
      if (!target.source || weight > MAX_WAITING_BYTES / 2) continue
      target.snapshot = snapshotOf(target.workspace, target.source)
      weight += target.snapshot?.length ?? 0
    }
    const proposal = {id: call.id, tool: call.name, session, model, time: Date.now(), targets}
    this.waiting.set(keyOf(proposal), proposal, weight)
    for (const target of targets) {
      this.introduce(target.workspace, conversation, caller)
      this.record(proposal, target, caller, 'proposed')
    }
  }

  /** `calls` are those that the request repeats. Results come again with every later request. */
  settle(
    conversation: Conversation,
    caller: Caller,
    results: ToolResult[],
    calls: ToolCall[],
  ): void {
    const callsById = new Map(calls.map((call) => [call.id, call]))
    const unknown = results.filter((result) => {
      const proposal = this.proposalFor(conversation, result.callId, callsById.get(result.callId))
      if (proposal) this.conclude(proposal, result, caller)
      return !proposal
    })
    if (unknown.length > 0) this.recover(conversation, caller, unknown, callsById)
  }

  private proposalFor(
    conversation: Conversation,
    id: string,
    call?: ToolCall,
  ): Proposal | undefined {
    const {session, isNamed} = conversation
    const exact = this.waiting.get(keyOf({session, id}))
    if (exact || isNamed) return exact
    // A shortened history gives another session. Some servers reuse ids, so the call must agree.
    const found = this.waiting.values().filter((one) => one.id === id && (!call || isOf(one, call)))
    return found.length === 1 ? found[0] : undefined
  }

  /** Settles what was proposed before a restart, or waited so long that it was forgotten. */
  private recover(
    {session, directory}: Conversation,
    caller: Caller,
    results: ToolResult[],
    calls: Map<string, ToolCall>,
  ): void {
    if (this.recovered.get(session) === this.waiting.forgotten) return
    this.recovered.set(session, this.waiting.forgotten)
    const workspace = this.tracedAround(directory)
    const edits = (workspace && readLocalSession(workspace, session)?.edits) ?? []
    const open = new Map(
      edits.filter((one) => one.status === 'proposed').map((one) => [one.id, one]),
    )
    for (const result of results) {
      const [edit, call] = [open.get(result.callId), calls.get(result.callId)]
      if (edit?.source !== 'proxy' || !call) continue
      const targets = this.targetsOf(changesOf(call), directory)
      const {id, tool, model, at} = edit
      this.conclude({id, tool, session, model, time: Date.parse(at), targets}, result, caller)
    }
  }

  private conclude(proposal: Proposal, result: ToolResult, caller: Caller): void {
    const {id, session, model, time} = proposal
    const status = outcomeOf(proposal.tool, result)
    this.waiting.delete(keyOf(proposal))
    for (const target of proposal.targets) {
      if (status === 'applied' && target.source) {
        const replacements = this.replacementsOf(target, caller)
        // An agent may commit before it reports back, so the edit dates from its proposal.
        const edit = {session, id, path: target.path, model, time, isWholeFile: false}
        addPendingEdit(target.workspace, {...edit, replacements})
      }
      const reason = status === 'applied' ? undefined : result.text || 'The result says nothing.'
      this.record(proposal, target, caller, status, reason)
    }
  }

  private replacementsOf(target: Target, caller: Caller): Replacement[] {
    const {change, workspace, path, source = path, snapshot} = target
    const effect = effectOf(change, {
      snapshot,
      current: () => snapshotOf(workspace, path),
      committed: () => committedText(workspace.root, source, this.options.env),
    })
    if (!effect) return fragmentsOf(change).map((fragment) => redactedBy(caller, fragment))

    // Several calls of one reply may change one file, each on top of the one before.
    for (const other of this.waiting.values().flatMap(({targets}) => targets)) {
      const isSameFile = other.workspace.root === workspace.root && other.path === path
      if (isSameFile && other.snapshot === effect.before) other.snapshot = effect.after
    }
    // Part of a private key is not known for one, so redaction comes first.
    return [narrowed(redactedBy(caller, effect))]
  }

  private record(
    {id, tool, session, model}: Proposal,
    target: Target,
    caller: Caller,
    status: EditStatus,
    why?: string,
  ): void {
    const path = target.source ? target.path : caller.redact(target.path)
    const reason = why && caller.redact(why.slice(0, 64 * KIB)).slice(0, MAX_REASON_LENGTH)
    const fragments = status === 'proposed' ? askedOf(fragmentsOf(target.change)) : undefined
    const asked = fragments?.map((fragment) => redactedBy(caller, fragment))
    const edit = {id, path, tool, status, model, reason, asked}
    recordEvent(target.workspace, session, {type: 'edit', source: 'proxy', ...edit})
    this.options.reporter.info(`${status} ${path}`)
  }

  /** Tells a journal who is speaking and what was asked, unless it has been told. */
  private introduce(workspace: Workspace, {session, prompt}: Conversation, caller: Caller): void {
    const key = `${workspace.traceDirectory}\0${session}`
    // A push removes the journal of a session that may then go on.
    const told = existsSync(journalOf(workspace, session)) ? this.journals.get(key) : undefined
    if (!told) recordEvent(workspace, session, {type: 'session', agent: caller.agent})
    if (prompt && prompt !== told?.prompt) {
      recordEvent(workspace, session, {type: 'prompt', text: prompt})
    }
    this.journals.set(key, {prompt: prompt ?? told?.prompt})
  }

  private targetsOf(changes: FileChange[], directory: string): Target[] {
    return changes.flatMap((change) => {
      const file = resolve(directory, (change.kind === 'patch' && change.moveTo) || change.path)
      const workspace = this.tracedAround(file) ?? this.tracedAround(directory)
      if (!workspace) return []
      const path = pathIn(workspace, file)
      const source = path && pathIn(workspace, change.path, directory)
      return [{change, workspace, path: path ?? file, source}]
    })
  }

  /** The proxy's own repository, or another in which tracing was set up. */
  private tracedAround(path: string): Workspace | undefined {
    const workspace = findWorkspace(path)
    if (!workspace) return undefined
    const isHome = workspace.traceDirectory === this.home?.traceDirectory
    return isHome || existsSync(workspace.traceDirectory) ? workspace : undefined
  }
}

function redactedBy({redact}: Caller, {before, after}: Replacement): Replacement {
  return {before: redact(before), after: redact(after)}
}

function keyOf({session, id}: {session: string; id: string}): string {
  return `${session}\0${id}`
}

function isOf({tool, targets}: Proposal, call: ToolCall): boolean {
  const paths = changesOf(call).map(({path}) => path)
  return tool === call.name && targets.every(({change}) => paths.includes(change.path))
}
