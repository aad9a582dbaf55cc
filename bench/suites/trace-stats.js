import {join} from 'node:path'
import Database from 'libsql'
import {copyRows} from '../support/copy-rows.js'
import {chainloop, cli, interleave, ratio, workspace} from '../support/measure.js'
import {TracedRepository} from '../support/traced-repository.js'

const EDITS_PER_SESSION = 3
const YEAR_SECONDS = 365 * 24 * 60 * 60

export default async function traceStatsSuite() {
  const [small, large] = [storeWith(1000), storeWith(100_000)]
  const lines = []
  for (const [period, target] of [
    ['30d', 1.5],
    ['1y', 3],
  ]) {
    const stats = (place) => () => chainloop(`trace stats --period ${period} -o json`, place)
    const {few, many} = await interleave(7, {few: stats(small), many: stats(large)})
    lines.push(ratio(`stats of ${period}, 100,000 / 1,000 sessions`, many.ms, few.ms, target))
  }
  const {stdout} = await chainloop('trace stats --period 1y -o json', large)
  if (JSON.parse(stdout).current.sessions !== 100_000) throw new Error(`Unexpected:\n${stdout}`)
  return lines
}

/** One real push, whose rows are then copied and spread over a year, among 200 users. */
export function storeWith(sessions) {
  const place = workspace()
  const repository = new TracedRepository(place.dir, place.env, cli).start({'a.js': 'begin()\n'})
  repository.say('one', 'user', 'Retry failed uploads, and give up after five attempts')
  for (let edit = 0; edit < EDITS_PER_SESSION; edit++)
    repository.agentWrites('one', `retry-${edit}.js`, `attempt(upload, ${edit})\n`.repeat(10))
  repository.commit('Retry')
  repository.git('push')

  const database = new Database(join(place.env.CHAINLOOP_HOME, 'chainloop.db'))
  const copy = (table, changes) => copyRows(database, table, sessions - 1, changes)
  const step = Math.floor((YEAR_SECONDS - 3600) / sessions)
  const time = `strftime('%Y-%m-%dT%H:%M:%fZ', 'now', -(n * ${step}) || ' seconds')`
  const session = {session_key: `printf('%032x', n)`, started_at: time, made_at: time}
  copy('session_summaries', {...session, developer: `'user-' || (n % 200) || '@example.com'`})
  copy('session_models', {...session, model: `'model-' || (n % 8)`})
  copy('session_edits', {...session, id: `id || n`})
  database.exec('pragma wal_checkpoint(truncate)')
  database.close()
  return place
}
