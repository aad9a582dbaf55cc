import {valueAt} from '../../support/fields.ts'
import {compareText} from '../../support/records.ts'
import type {Subagent, TokenUsage, ToolCall, TranscriptSummary, Turn} from '../model.ts'
import {usageByModel} from './by-model.ts'
import {Excerpts} from './excerpts.ts'
import {costOf, roundCost, type Tokens} from './prices.ts'

export const MAIN_THREAD = 'main'
const MAX_WARNINGS = 50

export type Row = Record<string, unknown>

/** Understands one agent's rows. */
export interface Reader {
  read(row: Row, thread: string): void
  finish?(): void
}

export interface Spending {
  model: string
  tokens: Tokens
  thread: string
  /** Whether it was bought at other than the standard price. */
  isPremium?: boolean
}

export function countAt(document: unknown, ...path: string[]): number {
  const value = valueAt(document, ...path)
  return typeof value === 'number' && Number.isSafeInteger(value) && value > 0 ? value : 0
}

/** What the readers have found so far, in terms that no agent owns. */
export class Recording {
  readonly facts: Pick<TranscriptSummary, 'agentVersion' | 'slug' | 'provider'> = {}
  readonly messages = {total: 0, user: 0, assistant: 0}
  /** By response, so that what is said of one again replaces what was said before. */
  readonly spending = new Map<string, Spending>()
  readonly calls = new Map<string, ToolCall>()

  private readonly excerpts = new Excerpts()
  private readonly turns: Turn[] = []
  private readonly subagents = new Map<string, Omit<Subagent, 'tokens'>>()
  private readonly warnings = new Set<string>()
  private first = Infinity
  private last = -Infinity

  warn(message: string): void {
    if (this.warnings.size < MAX_WARNINGS) this.warnings.add(message)
  }

  /** Widens the session's span, and returns the time in UTC if it is one. */
  noteTime(value: unknown): string | undefined {
    const time = typeof value === 'string' ? Date.parse(value) : NaN
    if (Number.isNaN(time)) return undefined
    this.first = Math.min(this.first, time)
    this.last = Math.max(this.last, time)
    return new Date(time).toISOString()
  }

  countMessage(role?: Turn['role']): void {
    this.messages.total++
    if (role) this.messages[role]++
  }

  addPrompt(text: string, at?: string): void {
    if (text) this.turns.push({role: 'user', text: this.excerpts.text(text, 'prompt'), at})
  }

  addResponse(thread: string, model?: string, at?: string): Turn {
    const turn: Turn = {role: 'assistant', text: '', at, model}
    if (thread !== MAIN_THREAD) turn.thread = this.subagent(thread).id
    this.turns.push(turn)
    return turn
  }

  addText(turn: Turn, text: string): void {
    if (text) turn.text += (turn.text ? '\n\n' : '') + this.excerpts.text(text, 'reply')
  }

  addCall(turn: Turn, {id, name, input}: {id: string; name: string; input: unknown}): void {
    if (this.calls.has(id)) return
    const call = {
      id: id || `call-${this.calls.size + 1}`,
      name: name || 'unknown',
      input: this.excerpts.input(input),
    }
    this.calls.set(call.id, call)
    turn.toolCalls ??= []
    turn.toolCalls.push(call)
  }

  addResult(id: string, outcome: ToolCall['outcome'], text: string): void {
    const call = this.calls.get(id)
    if (call) Object.assign(call, {outcome, result: this.excerpts.text(text, 'result')})
  }

  subagent(id: string, {type, description}: Partial<Subagent> = {}): Omit<Subagent, 'tokens'> {
    const subagent = this.subagents.get(id) ?? {id}
    if (type) subagent.type = type
    if (description) subagent.description = description
    this.subagents.set(id, subagent)
    return subagent
  }

  summarize(): TranscriptSummary {
    const spending = [...this.spending.values()]
    const subagents = this.subagentsWithTokens(spending)
    if (spending.length === 0) this.warn('The transcript has no token counts, so it has no cost.')
    const costUsd = spending.length > 0 ? this.costOf(spending) : undefined
    const isTimed = Number.isFinite(this.first)
    return {
      ...this.facts,
      startedAt: isTimed ? new Date(this.first).toISOString() : undefined,
      endedAt: isTimed ? new Date(this.last).toISOString() : undefined,
      models: ranked(this.turns.flatMap(({model}) => model ?? [])).map(({name}) => name),
      usage: spending.length > 0 ? spending.reduce(plus, NO_TOKENS) : undefined,
      costUsd,
      modelUsage: usageByModel(
        spending.map((spent) => ({
          model: spent.model,
          usage: spent.tokens,
          costUsd: priceOf(spent),
        })),
      ),
      tools: ranked([...this.calls.values()].map(({name}) => name)),
      subagents,
      messages: this.messages,
      conversation: interleaved(this.turns),
      warnings: [...this.warnings],
    }
  }

  private subagentsWithTokens(spending: Spending[]): Subagent[] {
    const byThread = new Map<string, TokenUsage>()
    for (const spent of spending)
      byThread.set(spent.thread, plus(byThread.get(spent.thread) ?? NO_TOKENS, spent))
    const subagents = [...this.subagents.values()].sort((a, b) => compareText(a.id, b.id))
    return subagents.map((subagent) => {
      const {input, output} = byThread.get(subagent.id) ?? NO_TOKENS
      if (spending.length > 0 && !byThread.has(subagent.id))
        this.warn(`The totals lack the tokens of sub-agent ${subagent.id}.`)
      return {...subagent, tokens: {input, output}}
    })
  }

  private costOf(spending: Spending[]): number | undefined {
    let total = 0
    let isKnown = true
    for (const spent of spending) {
      const {model, isPremium} = spent
      const cost = priceOf(spent)
      total += cost ?? 0
      if (cost !== undefined) continue
      isKnown = false
      const what = `${model || 'an unnamed model'}${isPremium ? ' in fast mode' : ''}`
      this.warn(`No price is known for ${what}, so the session has no estimated cost.`)
    }
    return isKnown ? roundCost(total) : undefined
  }
}

function priceOf({model, tokens, isPremium}: Spending): number | undefined {
  if (!Object.values(tokens).some(Boolean)) return 0
  return isPremium ? undefined : costOf(model, tokens)
}

const NO_TOKENS: TokenUsage = {input: 0, output: 0, cacheRead: 0, cacheWrite: 0}

function plus(total: TokenUsage, {tokens}: Spending): TokenUsage {
  return {
    input: total.input + tokens.input,
    output: total.output + tokens.output,
    cacheRead: total.cacheRead + tokens.cacheRead,
    cacheWrite: total.cacheWrite + tokens.cacheWrite,
  }
}

function ranked(names: string[]): Array<{name: string; count: number}> {
  const counts = new Map<string, number>()
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1)
  return [...counts]
    .map(([name, count]) => ({name, count}))
    .sort((a, b) => b.count - a.count || compareText(a.name, b.name))
}

/**
 * Puts sub-agents' turns among the main thread's by time, so that the prompt behind any call is
 * the last one before it. Those without a time come first, rather than after a guessed prompt.
 */
function interleaved(turns: Turn[]): Turn[] {
  const waiting = turns
    .filter(({thread}) => thread)
    .sort((a, b) => compareText(a.at ?? '', b.at ?? ''))
    .reverse()
  const all: Turn[] = []
  for (const turn of turns.filter(({thread}) => !thread)) {
    for (let next; (next = waiting.at(-1)) && isBefore(next, turn); waiting.pop()) all.push(next)
    all.push(turn)
  }
  return all.concat(waiting.reverse())
}

function isBefore(side: Turn, main: Turn): boolean {
  return side.at === undefined || side.at < (main.at ?? '')
}
