import type {PolicyIdentity} from '../model/compliance.ts'
import type {Library, LibraryEntry} from '../model/library.ts'
import {parseNameReference} from '../model/references.ts'
import type {Arguments, RequirementPolicy} from '../model/resources.ts'
import {splitArguments} from '../policy/arguments.ts'
import type {MatchRule} from '../policy/script.ts'
import {UserError} from '../support/errors.ts'
import {own} from '../support/records.ts'
import {identityOfEntry, policyKey} from './results.ts'

/** What an evaluation needs besides its evidence. */
export interface Setting {
  /** Where names resolve: the resources of that moment, with any proposed ones before them. */
  library: Library
  /** ISO 8601. */
  at: string
  autoMatch: boolean
}

export const NOT_LINKED = 'auto-matching is off, and the contract has no link'

/** How a run's arguments stand to a requirement's. With `unknown`, only failures count. */
export interface Fit {
  arguments: 'compatible' | 'weaker' | 'different' | 'unknown'
  reason?: string
}

const matchers = new WeakMap<
  Setting,
  WeakMap<RequirementPolicy, Promise<PolicyMatcher | undefined>>
>()

/** One policy of a requirement, and the questions that decide whether a result is one of it. */
export class PolicyMatcher {
  readonly identity: PolicyIdentity
  readonly key: string
  private readonly fits = new Map<string, Promise<Fit>>()

  private constructor(
    private readonly entry: LibraryEntry<'Policy'>,
    private readonly isPinned: boolean,
    private readonly expected: Arguments,
    private readonly setting: Setting,
    private readonly kinds?: string[],
  ) {
    this.identity = identityOfEntry(entry)
    this.key = policyKey(this.identity)
  }

  /** Undefined when the reference means no policy. Projects share one, and so what it has found. */
  static of(wanted: RequirementPolicy, setting: Setting): Promise<PolicyMatcher | undefined> {
    const known = matchers.get(setting) ?? new WeakMap()
    const matcher = known.get(wanted) ?? PolicyMatcher.create(wanted, setting)
    matchers.set(setting, known.set(wanted, matcher))
    return matcher
  }

  private static async create(
    {ref, with: expected = {}, kinds}: RequirementPolicy,
    setting: Setting,
  ): Promise<PolicyMatcher | undefined> {
    const reference = parseNameReference(ref)
    const entry =
      reference && (await setting.library.find('Policy', reference.name, reference.digest))
    return (
      entry && new PolicyMatcher(entry, reference.digest !== undefined, expected, setting, kinds)
    )
  }

  hasName(policy: PolicyIdentity): boolean {
    return policyKey(policy) === this.key || policy.name === this.identity.name
  }

  /** A signed image says nothing about a chart. A policy that did not run has no kind. */
  isAbout(kind: string | undefined): boolean {
    return !this.kinds || kind === undefined || this.kinds.includes(kind)
  }

  /** A name alone proves nothing: any contract can embed a policy and call it what it likes. */
  isSamePolicy(policy: PolicyIdentity): boolean {
    if (policy.digest === this.identity.digest) return true
    return !this.isPinned && policy.source === this.identity.source && this.hasName(policy)
  }

  /** Another name of a built-in policy has revisions of its own. */
  async isCurrent({name, digest}: PolicyIdentity): Promise<boolean> {
    if (digest === this.identity.digest) return true
    return digest === (await this.setting.library.find('Policy', name))?.digest
  }

  /** Whether the requirement has a say on the argument. */
  fixes(name: string): boolean {
    return own(this.expected, name) !== undefined
  }

  /** Why a policy that has the name is not this one. */
  difference({source}: PolicyIdentity): string {
    return source === this.identity.source
      ? 'it is not the revision that the requirement pins'
      : `it is another policy of that name (${source}, not ${this.identity.source})`
  }

  fit(used: Arguments): Promise<Fit> {
    const key = JSON.stringify(used)
    const fit = this.fits.get(key) ?? this.compare(used)
    this.fits.set(key, fit)
    return fit
  }

  /** Whether a run that was stricter than the requirement found only what the requirement allows. */
  async tolerates(used: Arguments, violations: string[]): Promise<boolean> {
    if (!this.script || this.isIdentical(used)) return false
    const input = {violations, expected_args: this.expected}
    return (await this.ask('matches_evaluation', input)) === true
  }

  private get script(): string | undefined {
    return this.entry.resource.spec.auto_match?.embedded
  }

  private async compare(used: Arguments): Promise<Fit> {
    const {expected} = this
    const reason = `it has ${describeArguments(used) || 'no arguments'}, and the requirement asks for ${describeArguments(expected) || 'no arguments'}`
    if (this.isIdentical(used)) return {arguments: 'compatible'}
    if (!this.script) {
      if (agreeOn(Object.keys(expected), used, expected)) return {arguments: 'compatible'}
      return {arguments: overlaps(used, expected) ? 'unknown' : 'different', reason}
    }
    const answer = await this.ask('matches_parameters', {args: used, expected_args: expected})
    if (answer === true) return {arguments: 'compatible'}
    if (answer !== false) return {arguments: 'unknown', reason: `auto_match failed: ${answer}`}
    const reverse = await this.ask('matches_parameters', {args: expected, expected_args: used})
    return {arguments: reverse === true ? 'weaker' : 'different', reason}
  }

  private isIdentical(used: Arguments): boolean {
    return agreeOn(Object.keys({...used, ...this.expected}), used, this.expected)
  }

  /** The rule's answer, or the message of its error. */
  private async ask(rule: MatchRule, input: Record<string, unknown>): Promise<boolean | string> {
    const {runMatchScript} = await import('../policy/script.ts')
    const origin = {file: `policy/${this.identity.name}`, line: 1, column: 1}
    try {
      return await runMatchScript({text: this.script ?? '', origin}, rule, input, this.setting.at)
    } catch (error) {
      if (error instanceof UserError) return error.message
      throw error
    }
  }
}

/** Lists agree whatever their order and their separators. */
function agreeOn(names: string[], left: Arguments, right: Arguments): boolean {
  const [ours, theirs] = [splitArguments(left), splitArguments(right)]
  const canonical = (value: string | string[] = []): string =>
    JSON.stringify([...new Set([value].flat())].sort())
  return names.every((name) => canonical(own(ours, name)) === canonical(own(theirs, name)))
}

/** A run that shares an item of every list may have failed on that very item. */
function overlaps(used: Arguments, expected: Arguments): boolean {
  const given = splitArguments(used)
  return Object.entries(splitArguments(expected)).every(([name, wanted]) =>
    [own(given, name) ?? []].flat().some((item) => [wanted].flat().includes(item)),
  )
}

export function describeArguments(values: Arguments): string {
  const pairs = Object.entries(splitArguments(values)).map(([name, value]) => `${name}=${value}`)
  return pairs.join(' ')
}
