import {storeWith} from '../support/embedded-runs.js'
import {chainloop, interleave, ratio} from '../support/measure.js'

const STATUS = 'compliance status --project shop -o json'

export default async function complianceSuite() {
  const lines = []
  for (const [where, isOwn] of [
    ['in other projects', false],
    ['in the project', true],
  ]) {
    const small = await storeWith(1000, isOwn)
    const large = await storeWith(100_000, isOwn)
    const {few, many} = await interleave(11, {few: () => status(small), many: () => status(large)})
    lines.push(ratio(`status, 100,000 / 1,000 runs ${where}`, many.ms, few.ms, 1.5))
  }
  return lines
}

/** The project fails within its SLA, so the status has to find where the failures began. */
async function status(place) {
  const result = await chainloop(STATUS, place)
  if (!result.stdout.includes('"GRACE_PERIOD"')) throw new Error(`Unexpected:\n${result.stdout}`)
  return result
}
