import {mkdtempSync, readdirSync, readFileSync} from 'node:fs'
import {join} from 'node:path'
import {format} from 'prettier'
import {cli, projectRoot, workspace} from '../support/measure.js'
import {REWRITES, scoreHistory} from '../support/trace-histories.js'
import {TracedRepository} from '../support/traced-repository.js'

const HISTORIES = Number(process.env.TRACE_HISTORIES ?? 4)
const FIRST_SEED = Number(process.env.TRACE_SEED ?? 1000)
const OTHER_STYLE = {parser: 'typescript', printWidth: 70, tabWidth: 4}

export default async function traceAccuracySuite() {
  const place = workspace()
  let seed = FIRST_SEED
  const generated = Object.keys(REWRITES).flatMap((rewrite) => {
    const scores = Array.from({length: HISTORIES}, () =>
      scoreHistory(newRepository(place), rewrite, seed++),
    )
    return errorRates(rewrite, scores)
  })
  return [
    ...generated,
    ...errorRates('Prettier on real code, and squash', await scoreRealCode(place)),
  ]
}

function newRepository({dir, env}) {
  const root = mkdtempSync(join(dir, 'history-'))
  return new TracedRepository(root, {...env, CHAINLOOP_HOME: join(root, 'chainloop')}, cli)
}

/** A person writes the top of each of our own modules and an agent the rest; then the style changes. */
async function scoreRealCode(place) {
  const directory = join(projectRoot, 'src/control-plane/service')
  const names = readdirSync(directory).filter((name) => name.endsWith('.ts'))
  const files = names.flatMap((name) => {
    const text = readFileSync(join(directory, name), 'utf8')
    const cut = text.indexOf('\n}\n\n', text.length / 4)
    return cut < 0 ? [] : {name, text, top: text.slice(0, cut + 3)}
  })
  const repository = newRepository(place).start({})
  repository.git('checkout', '-b', 'feature')
  for (const {name, text, top} of files) {
    repository.write({[name]: top})
    repository.agentWrites('session', name, text)
  }
  repository.commit('Work')
  repository.git('push', 'origin', 'feature')
  for (const {name, text} of files) repository.write({[name]: await format(text, OTHER_STYLE)})
  repository.commit('Reformat')
  repository.git('push', 'origin', 'feature')
  repository.squashOnServer('feature')

  const clone = repository.freshClone()
  return Promise.all(
    files.map(async ({name, top}) => {
      const byPerson = (await format(top, OTHER_STYLE)).split('\n').length - 1
      const lines = repository.blame(name, clone)
      return {
        right: lines.slice(byPerson).filter(({origin}) => origin === 'ai').length,
        claimed: lines.filter(({session}) => session).length,
        written: lines.length - byPerson,
      }
    }),
  )
}

function errorRates(name, scores) {
  const total = (key) => scores.reduce((sum, score) => sum + score[key], 0)
  return [
    errorRate(`${name}: 1 - precision`, total('right'), total('claimed'), 1),
    errorRate(`${name}: 1 - recall`, total('right'), total('written'), 2),
  ]
}

function errorRate(label, right, whole, target) {
  const percent = (100 * (whole - right)) / whole
  return {
    label,
    figure: `${percent.toFixed(1)}%`,
    target: `${target}%`,
    detail: `${whole - right} / ${whole} lines`,
    met: percent <= target,
  }
}
