import {listAt, valueAt} from '../../support/fields.ts'
import {own} from '../../support/records.ts'
import type {Agent} from '../model.ts'
import type {Substitution} from '../substitutions.ts'

/** The agents, by the names that flags and hooks give them. */
export const AGENT_NAMES = {
  claude: 'claude-code',
  cursor: 'cursor',
  codex: 'codex',
} as const satisfies Record<string, Agent>
export type AgentName = keyof typeof AGENT_NAMES

const SHELL_TOOLS = ['Bash', 'Shell', 'PowerShell', 'shell', 'local_shell', 'exec_command']
const EDIT_TOOLS = ['Edit', 'Write', 'MultiEdit', 'NotebookEdit', 'apply_patch']
const PATCHED_FILE = /^\s*\*\*\* ((?:Add|Update|Delete) File|Move to): (.+)$/gm

/** What any agent tells a hook. */
export interface Payload {
  agent: Agent
  session: string
  cwd?: string
  transcriptPath?: string
  model?: string
  version?: string
  prompt?: string
  callId?: string
  tool: string
  /** Present for a shell tool. */
  command?: string
  /** The files that an editing tool names. */
  files: string[]
  /** Those of them that are the new name of the one before. */
  moves: string[]
  /** The whole text that it writes, or else what it replaces. */
  content?: string
  replacements: Substitution[]
  /** The file before, where the agent says. */
  original?: string
  error?: string
  durationMs?: number
}

export function readPayload(name: string, event: string, input: string): Payload {
  const json: unknown = JSON.parse(input.trim())
  const text = (...path: Array<string | number>): string | undefined =>
    textOf(valueAt(json, ...path))
  // Cursor also runs the hooks that it finds in Claude Code's settings.
  const agent = text('cursor_version') ? 'cursor' : own(AGENT_NAMES, name)
  if (!agent) throw new Error(`"${name}" is not an agent that can be traced`)
  const session = (agent === 'cursor' && text('conversation_id')) || text('session_id')
  if (!session) throw new Error('the input names no session')

  const isAfterEdit = event === 'after-file-edit'
  const tool = isAfterEdit ? 'Edit' : (text('tool_name') ?? '')
  const call = isAfterEdit ? json : valueAt(json, 'tool_input')
  const command = textOf(valueAt(call, 'command')) ?? listAt(call, 'command').join(' ')
  const named = textOf(valueAt(call, 'file_path') ?? valueAt(call, 'notebook_path'))
  const patched = [...command.matchAll(PATCHED_FILE)].map(([, verb, path = '']) => ({
    verb,
    path: path.trim(),
  }))
  const hasFailed = /failure/i.test(text('hook_event_name') ?? '')
  const duration = valueAt(json, 'duration_ms')
  return {
    agent,
    session,
    cwd: text('cwd') || text('workspace_roots', 0),
    transcriptPath: text('transcript_path') || undefined,
    model: text('model') || undefined,
    version: text('cursor_version'),
    prompt: text('prompt'),
    callId: text('tool_use_id'),
    tool,
    command: SHELL_TOOLS.includes(tool) ? command : undefined,
    files: EDIT_TOOLS.includes(tool) ? (named ? [named] : patched.map(({path}) => path)) : [],
    moves: patched.filter(({verb}) => verb === 'Move to').map(({path}) => path),
    content: textOf(valueAt(call, 'content')),
    replacements: [call, ...listAt(call, 'edits')].flatMap(replacementIn),
    original: text('tool_response', 'originalFile'),
    error: text('error') ?? (hasFailed ? 'The tool failed.' : undefined),
    durationMs: typeof duration === 'number' ? duration : undefined,
  }
}

function replacementIn(edit: unknown): Substitution[] {
  const [before, after] = [textOf(valueAt(edit, 'old_string')), textOf(valueAt(edit, 'new_string'))]
  if (before === undefined || after === undefined) return []
  return [{before, after, everywhere: valueAt(edit, 'replace_all') === true}]
}

function textOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined
}
