// A rule is `{entry, step, path, theirs, ours}`. `entry` is words of docs/moving-from-chainloop.md.
// `theirs` and `ours` are each a value, a pattern or a test; `undefined` means that the key is
// absent. `both` tests the two together, and `refusal` what a CLI that failed said.

export const present = (value) => value !== undefined
export const SHA256 = /^(sha256:)?[0-9a-f]{64}$/

/** One rule for each of `paths`, so that each must still be needed. */
export function differs(entry, paths, terms) {
  return [paths].flat().map((path) => ({entry, step: /^/, path, ...terms}))
}

export function weAdd(entry, paths, terms) {
  return differs(entry, paths, {theirs: undefined, ours: present, ...terms})
}

export function weOmit(entry, paths, terms) {
  return differs(entry, paths, {theirs: present, ours: undefined, ...terms})
}

/** `steps` are the ends of steps' names. */
function exits(entry, steps, terms) {
  return [steps].flat().map((end) => {
    const step = end instanceof RegExp ? end : endingIn(end)
    return {entry, step, path: 'exit', ...terms}
  })
}

export function endingIn(text) {
  return new RegExp(`${text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&')}$`)
}

export const weRefuse = (entry, steps, refusal) =>
  exits(entry, steps, {theirs: 0, ours: 1, refusal})
export const weAccept = (entry, steps, refusal) =>
  exits(entry, steps, {theirs: 1, ours: 0, refusal})
