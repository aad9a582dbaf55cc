import {readFileSync, symlinkSync} from 'node:fs'
import {corpusPath} from '../support/corpus.js'
import {statementOf} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'
import {upstreamCli} from '../support/upstream/cli.js'
import {normalize} from './normalize.js'

/** The capital keeps upstream from taking a path for an image's name, and looking that up. */
export const CORPUS = 'Corpus'

/**
 * Plays a scenario on one CLI, and gives what each step did, by label. `organization` is one on
 * upstream's control plane; without it, ours uses its embedded store.
 */
export async function play(scenario, {isUpstream, organization}) {
  const box = sandbox(organization?.env)
  symlinkSync(corpusPath('chainloop'), box.path(CORPUS))
  const cli = isUpstream ? upstreamCli(box) : box
  const since = Date.now() - 60_000
  const known = organization ? [[organization.name, 'default']] : []
  const steps = {}

  function record(label, observation) {
    if (label in steps) throw new Error(`${scenario.name} has two steps called "${label}".`)
    steps[label] = observation
    return observation.output
  }

  /** `read` takes what is compared from the JSON. `mayFail` says that a refusal is an answer. */
  async function step(label, args, {mayFail = false, read = (json) => json, ...options} = {}) {
    const words = Array.isArray(args) ? args : args.split(' ')
    const format = words.includes('-o') ? [] : ['-o', 'json']
    const {code, stdout, stderr} = await cli.run([...words, ...format], options)
    const error = code === 0 ? undefined : stderr.replace(/^DBG .*\n/gm, '').slice(-600)
    const json = parse(stdout)
    return record(label, {code, error, mayFail, output: json === undefined ? json : read(json)})
  }

  /** Pushes, and records the signed statement and the bundle around it as steps of their own. */
  async function push(label, flags = [], options = {}) {
    const args = ['attestation', 'push', '--bundle', 'bundle.json', ...flags]
    const status = await step(label, args, options)
    if (!status?.digest) return status
    const bundle = readFileSync(box.path('bundle.json'), 'utf8')
    const statement = statementOf(bundle)
    const {dsseEnvelope, verificationMaterial} = JSON.parse(bundle)
    const own = {
      '<digest>': status.digest.replace('sha256:', ''),
      '<state digest>': statement.subject[0].digest.sha256,
      '<bundle>': Buffer.from(bundle).toString('base64'),
      '<payload>': dsseEnvelope.payload,
      '<signature>': dsseEnvelope.signatures[0].sig,
      '<certificate>': verificationMaterial.certificate?.rawBytes,
    }
    for (const [name, text] of Object.entries(own)) if (text) known.unshift([text, name])
    record(`${label}: statement`, {code: 0, output: statement})
    record(`${label}: bundle`, {code: 0, output: JSON.parse(bundle)})
    return status
  }

  const hide = (text, name) => known.push([text, name])
  const asOwner = (args) =>
    (organization?.asUser ?? box).ok(`${args} --name ${organization?.name ?? 'default'}`)
  await scenario.play({asOwner, ...box, ok: cli.ok, json: cli.json, step, push, hide})
  known.sort(([left], [right]) => right.length - left.length)
  return normalize(steps, {since, known})
}

function parse(stdout) {
  if (stdout.trim() === '') return undefined
  try {
    return JSON.parse(stdout)
  } catch {
    return {text: stdout}
  }
}
