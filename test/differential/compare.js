const isRecord = (value) => typeof value === 'object' && value !== null && !Array.isArray(value)

/**
 * Each place at which two JSON values differ, as `{path, theirs, ours}`. A key that one side lacks
 * is `undefined` there, which is not `null`. Lists of different lengths differ as a whole.
 */
export function differencesBetween(theirs, ours, path = []) {
  const areLists = Array.isArray(theirs) && Array.isArray(ours) && theirs.length === ours.length
  if (!areLists && !(isRecord(theirs) && isRecord(ours))) {
    return theirs === ours ? [] : [{path: path.join('/'), theirs, ours}]
  }
  const keys = new Set([...Object.keys(theirs), ...Object.keys(ours)])
  return [...keys].flatMap((key) => differencesBetween(theirs[key], ours[key], [...path, key]))
}

/** Two refusals agree whatever their words, unless the step was meant to work. */
export function differencesInStep(theirs, ours) {
  if (!theirs || !ours) return [{path: 'step', theirs: Boolean(theirs), ours: Boolean(ours)}]
  const exit = {path: 'exit', theirs: theirs.code, ours: ours.code}
  const refusal = [theirs, ours].map(({error}) => error ?? '').join('\n')
  const isBroken = theirs.code === 1 && !theirs.mayFail
  if (theirs.code !== ours.code || isBroken) return [{...exit, refusal}]
  return differencesBetween(theirs.output, ours.output)
}
