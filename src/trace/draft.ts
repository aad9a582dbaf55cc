import {basename} from 'node:path'
import {UserError} from '../support/errors.ts'
import {plural} from '../support/text.ts'
import type {FileChange, Git} from './git.ts'
import {readLocalSession} from './journal.ts'
import {promptsOf, readActivity} from './local-detail.ts'
import {TRAILER} from './model.ts'
import {findStagedEdits, sessionsOf, settle} from './settle.ts'
import {shortened} from './shortened.ts'

const MAX_SUBJECT_LENGTH = 72
const MAX_PROMPT_LENGTH = 200
const MAX_LISTED = 10
/** A prompt as short as "yes, go on" says nothing of the change. */
const MIN_SUBJECT_WORDS = 3
const COURTESY =
  /^(?:(?:ok(?:ay)?|now|please|(?:can|could|would) you|let's|i (?:want|need) you to),?\s+)+/i
const VERBS = {created: 'Add', modified: 'Update', deleted: 'Remove'}

export interface Draft {
  message: string
  sessions: string[]
}

/** A message for the staged changes, from the prompts that wrote most of them. No model is asked. */
export async function draftMessage(git: Git, subject?: string): Promise<Draft> {
  settle(git)
  const changes = git.stagedChanges()
  if (changes.length === 0) {
    throw new UserError({
      code: 'NOTHING_STAGED',
      message: 'Nothing is staged.',
      next: 'Run "git add", or pass --all.',
    })
  }
  const staged = findStagedEdits(git)
  const sessions = [...new Set(staged.flatMap(sessionsOf))].sort()
  const written = staged.flatMap(({claims}) => [...claims.values()].map(({edit}) => edit))
  const linesByPrompt = new Map<string, number>()
  for (const session of sessions.flatMap((id) => readLocalSession(git.workspace, id) ?? [])) {
    const {summary, edits} = await readActivity(git.workspace, session)
    const [fallback] = promptsOf(summary)
    for (const {id, path, prompt = fallback} of edits) {
      const lines = written.filter((edit) => edit.id === id && edit.path === path).length
      if (prompt && lines > 0) linesByPrompt.set(prompt, (linesByPrompt.get(prompt) ?? 0) + lines)
    }
  }
  const prompts = [...linesByPrompt].sort((a, b) => b[1] - a[1]).map(([prompt]) => prompt)
  const paragraphs = [
    subject ?? prompts.map(subjectOf).find(Boolean) ?? subjectOfChanges(changes),
    listOf(
      'Changes:',
      changes.map(({status, path}) => `${VERBS[status]} ${path}`),
    ),
    listOf(
      'Prompts:',
      prompts.map((prompt) => shortened(prompt, MAX_PROMPT_LENGTH)),
    ),
    sessions.length > 0 ? `${TRAILER}: ${sessions.join(', ')}` : '',
  ]
  return {message: `${paragraphs.filter(Boolean).join('\n\n')}\n`, sessions}
}

function subjectOf(prompt: string): string | undefined {
  const [sentence = ''] = prompt
    .trim()
    .replace(COURTESY, '')
    .split(/[.?!](?:\s|$)|\n/)
  if (sentence.split(/\s+/).length < MIN_SUBJECT_WORDS) return undefined
  return shortened(sentence.charAt(0).toUpperCase() + sentence.slice(1), MAX_SUBJECT_LENGTH)
}

function subjectOfChanges(changes: FileChange[]): string {
  const {status, path} = changes[0] as FileChange
  const verb = changes.every((change) => change.status === status) ? VERBS[status] : VERBS.modified
  const others = changes.length > 1 ? ` and ${plural(changes.length - 1, 'other file')}` : ''
  return shortened(`${verb} ${basename(path)}${others}`, MAX_SUBJECT_LENGTH)
}

function listOf(title: string, items: string[]): string {
  const rest = items.length > MAX_LISTED ? [`and ${items.length - MAX_LISTED} more`] : []
  const lines = [...items.slice(0, MAX_LISTED), ...rest].map(
    (item) => `- ${shortened(item, Infinity)}`,
  )
  return items.length > 0 ? [title, ...lines].join('\n') : ''
}
