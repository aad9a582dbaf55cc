import {isDeepStrictEqual} from 'node:util'
import {differencesInStep} from './compare.js'

/** In a rule's path, `*` is one key, and a leading `**` is any number of them. */
function pathPattern(glob) {
  const literal = glob.replace(/[.+?^${}()|[\]\\]/g, '\\$&')
  const parts = literal.replace(/^\*\*\/|\*/g, (star) => (star === '*' ? '[^/]*' : '(.*/)?'))
  return new RegExp(`^${parts}$`)
}

function fits(wanted, value) {
  if (typeof wanted === 'function') return wanted(value)
  if (wanted instanceof RegExp) return typeof value === 'string' && wanted.test(value)
  return isDeepStrictEqual(wanted, value)
}

export function matches(rule, difference) {
  return (
    pathPattern(rule.path).test(difference.path) &&
    rule.step.test(difference.step) &&
    fits(rule.theirs, difference.theirs) &&
    fits(rule.ours, difference.ours) &&
    (!rule.refusal || fits(rule.refusal, difference.refusal)) &&
    (!rule.both || rule.both(difference.theirs, difference.ours))
  )
}

/** Holds the differences of a whole run against the deliberate ones. */
export class Judge {
  counts = {compared: 0, agreeing: 0, refusedByBoth: 0, deliberate: 0, unlisted: 0}
  #unused

  constructor(rules) {
    this.rules = rules
    this.#unused = new Set(rules)
  }

  /** Takes the steps of one scenario from each CLI, and gives the differences that no rule lists. */
  unlistedIn(scenario, theirs, ours) {
    const labels = new Set([...Object.keys(theirs), ...Object.keys(ours)])
    return [...labels].flatMap((label) => {
      const found = differencesInStep(theirs[label], ours[label])
      const placed = found.map((difference) => ({step: `${scenario}: ${label}`, ...difference}))
      const unlisted = placed.filter((difference) => !this.#isListed(difference))
      this.counts.compared += 1
      if (unlisted.length > 0) this.counts.unlisted += 1
      else if (found.length > 0) this.counts.deliberate += 1
      else this.counts[theirs[label].code === 1 ? 'refusedByBoth' : 'agreeing'] += 1
      return unlisted
    })
  }

  unusedRules() {
    return [...this.#unused].map(({entry, step, path}) => ({entry, step, path}))
  }

  #isListed(difference) {
    const matching = this.rules.filter((rule) => matches(rule, difference))
    for (const rule of matching) this.#unused.delete(rule)
    return matching.length > 0
  }
}
