import {isAbsolute, join} from 'node:path'
import {listAt, valueAt} from '../../../support/fields.ts'
import {own} from '../../../support/records.ts'
import type {Substitution} from '../../substitutions.ts'
import {countAt, textAt, type ToolCall} from '../protocols/protocol.ts'
import type {FileChange} from './change.ts'
import {parseOperation, parsePatch} from './patch.ts'

type ChangeReader = (input: unknown) => FileChange[]

const SHELLS = ['bash', 'shell', 'shellcommand', 'execcommand', 'localshell', 'containerexec']
const PATCH_COMMAND = /(?:^|[\s;&|(])apply_?patch[\s<]/

/** By the tool's name in lower case, without punctuation. */
const TOOLS: Record<string, ChangeReader> = {
  write: readWrite,
  writefile: readWrite,
  edit: readEdit,
  editfile: readEdit,
  multiedit: readEdit,
  replace: readEdit,
  notebookedit: readNotebookEdit,
  strreplaceeditor: readTextEditor,
  strreplacebasededittool: readTextEditor,
  applypatch: readPatch,
  ...Object.fromEntries(SHELLS.map((name) => [name, readShell])),
}

/** The files that a call would change. None, for a tool that does something else. */
export function changesOf({name, input}: ToolCall): FileChange[] {
  return own(TOOLS, plainName(name))?.(input) ?? []
}

export function isShell(tool: string): boolean {
  return SHELLS.includes(plainName(tool))
}

export function isEditor(tool: string): boolean {
  return Object.hasOwn(TOOLS, plainName(tool)) && !isShell(tool)
}

function plainName(tool: string): string {
  return tool.toLowerCase().replace(/[^a-z]/g, '')
}

function firstText(input: unknown, ...keys: string[]): string | undefined {
  return keys.map((key) => textAt(input, key)).find((text) => text !== undefined)
}

function pathOf(input: unknown): string | undefined {
  return firstText(input, 'file_path', 'filePath', 'path', 'notebook_path')
}

function readWrite(input: unknown): FileChange[] {
  const path = pathOf(input)
  const content = firstText(input, 'content', 'file_text')
  return path && content !== undefined ? [{kind: 'write', path, content}] : []
}

function readEdit(input: unknown): FileChange[] {
  const path = pathOf(input)
  const substitutions = [input, ...listAt(input, 'edits')].flatMap(substitutionOf)
  return path && substitutions.length > 0 ? [{kind: 'replace', path, substitutions}] : []
}

function substitutionOf(edit: unknown): Substitution[] {
  const before = firstText(edit, 'old_string', 'oldString', 'old_str')
  const after = firstText(edit, 'new_string', 'newString', 'new_str') ?? ''
  const everywhere = (valueAt(edit, 'replace_all') ?? valueAt(edit, 'replaceAll')) === true
  return before === undefined ? [] : [{before, after, everywhere}]
}

function readNotebookEdit(input: unknown): FileChange[] {
  const path = pathOf(input)
  return path ? [{kind: 'cell', path, content: textAt(input, 'new_source') ?? ''}] : []
}

function readTextEditor(input: unknown): FileChange[] {
  const command = textAt(input, 'command')
  if (command === 'create') return readWrite(input)
  if (command === 'str_replace') return readEdit(input)
  const path = pathOf(input)
  const afterLine = countAt(input, 'insert_line')
  if (command !== 'insert' || !path || afterLine === undefined) return []
  const content = firstText(input, 'insert_text', 'new_str') ?? ''
  return [{kind: 'insert', path, afterLine, content}]
}

function readPatch(input: unknown): FileChange[] {
  if (typeof input === 'string') return parsePatch(input)
  const operation = valueAt(input, 'operation')
  const path = pathOf(operation)
  if (!path) return parsePatch(firstText(input, 'input', 'patch', 'patchText', 'command') ?? '')
  return parseOperation(textAt(operation, 'type') ?? '', path, textAt(operation, 'diff') ?? '')
}

function readShell(input: unknown): FileChange[] {
  const words = listAt(input, 'command').map(String)
  const scripts = [firstText(input, 'command', 'cmd'), words.at(-1), ...listAt(input, 'commands')]
  const changes = /^apply_?patch$/.test(words[0] ?? '')
    ? parsePatch(words[1] ?? '')
    : scripts.flatMap((script) => (typeof script === 'string' ? readScript(script) : []))
  return within(firstText(input, 'workdir', 'working_directory'), changes)
}

/** `[cd DIRECTORY &&] apply_patch` with a here-document or one quoted argument. */
function readScript(script: string): FileChange[] {
  const start = script.indexOf('*** Begin Patch')
  const lead = script.slice(0, Math.max(start, 0))
  if (!PATCH_COMMAND.test(lead)) return []
  const [, , quoted, bare] = /^\s*cd +(?:(["'])(.+?)\1|([^\s&;]+)) *(?:&&|;|\n)/.exec(lead) ?? []
  return within(quoted ?? bare, parsePatch(unquoted(script.slice(start), lead.at(-1))))
}

function unquoted(text: string, quote: string | undefined): string {
  if (quote !== "'" && quote !== '"') return text
  const argument = text.slice(0, text.lastIndexOf(quote))
  if (quote === '"') return argument.replace(/\\(["\\$`])/g, '$1')
  return argument.replace(/'\\''|'"'"'/g, "'")
}

function within(directory: string | undefined, changes: FileChange[]): FileChange[] {
  if (!directory) return changes
  const placed = (path: string): string => (isAbsolute(path) ? path : join(directory, path))
  return changes.map((change) => ({
    ...change,
    path: placed(change.path),
    ...(change.kind === 'patch' && change.moveTo && {moveTo: placed(change.moveTo)}),
  }))
}
