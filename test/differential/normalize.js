// Hides what differs between two runs of one program, and nothing else.

const UUID = /[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/g
const TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$/
const BUILDER = /^(chainloop\.dev\/cli\/).+@sha256:[0-9a-f]{64}$/
const GENERATED_NAME = /\bmaterial-\d{19}\b/g

/** `known` maps texts that belong to one run, such as its digest, to what stands for them. */
export function normalize(value, {since, known}) {
  function text(original) {
    if (TIME.test(original) && Date.parse(original) >= since) return '<time>'
    const hidden = known.reduce((rest, [from, to]) => rest.replaceAll(from, to), original)
    return hidden
      .replace(UUID, '<id>')
      .replace(BUILDER, '$1<version>')
      .replace(GENERATED_NAME, 'material-<time>')
  }

  function visit(node) {
    if (typeof node === 'string') return text(node)
    if (typeof node !== 'object' || node === null) return node
    if (Array.isArray(node)) return byName(node.map(visit))
    return Object.fromEntries(Object.entries(node).map(([key, item]) => [text(key), visit(item)]))
  }

  return visit(value)
}

/** Upstream lists annotations, and materials outside the contract, in the chance order of a map. */
function byName(list) {
  if (list.every((item) => typeof item?.Set === 'boolean')) {
    return list.sort((left, right) => left.name.localeCompare(right.name))
  }
  const isPair = (item) => Object.keys(item ?? {}).join() === 'name,value'
  if (!list.every(isPair)) return list
  return {'[]': Object.fromEntries(list.map(({name, value}) => [name, value]))}
}
