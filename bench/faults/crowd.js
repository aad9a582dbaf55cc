import {writeFileSync} from 'node:fs'
import {join} from 'node:path'
import {contract, yaml} from '../../test/support/resources.js'
import {chainloop} from '../support/measure.js'

/**
 * So many CLI processes at once on one embedded store, which does not exist when they begin. Each
 * applies a contract that all share, then attests a build. Gives what went wrong.
 */
export async function crowd(place, processes) {
  const json = async (command) => JSON.parse((await chainloop(`${command} -o json`, place)).stdout)
  const jobs = Array.from({length: processes}, async (_, index) => {
    const file = `contract-${index}.yaml`
    writeFileSync(join(place.dir, file), yaml(contract('shared', {}, {description: file})))
    await chainloop(`apply -f ${file}`, place)
    const {attestationID} = await json(
      'attestation init --project shop --workflow build --contract shared --replace --remote-state',
    )
    await chainloop(`attestation push --attestation-id ${attestationID}`, place)
  })
  const failures = (await Promise.allSettled(jobs)).flatMap(({reason}) => reason?.message ?? [])
  const counts = {
    revisions: (await json('history contract shared')).length,
    attestations: (await json('workflow run list --status SUCCEEDED --limit 1000')).length,
  }
  const wrong = Object.entries(counts).filter(([, count]) => count !== processes)
  return [...failures, ...wrong.map(([what, count]) => `${count} ${what}, not ${processes}`)]
}
