import {spawn} from 'node:child_process'
import {mkdirSync, mkdtempSync, rmSync} from 'node:fs'
import {tmpdir} from 'node:os'
import {join} from 'node:path'
import {fileURLToPath} from 'node:url'

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url))
export const cli = join(projectRoot, 'bin/run.js')

const PEAK_MEMORY_PROBE = join(projectRoot, 'bench/support/peak-memory.cjs')

/** A temporary directory, and an environment that has its own home there. */
export function workspace() {
  const dir = mkdtempSync(join(tmpdir(), 'chainloop-bench-'))
  process.once('exit', () => rmSync(dir, {recursive: true, force: true}))
  mkdirSync(join(dir, 'home'))
  const env = {
    PATH: process.env.PATH,
    HOME: join(dir, 'home'),
    CHAINLOOP_HOME: join(dir, 'chainloop'),
  }
  return {dir, env}
}

/** Runs a whole Node process, and gives its wall time, its peak memory and its output. */
export function runNode(args, {dir, env}) {
  const started = performance.now()
  const child = spawn(process.execPath, ['--require', PEAK_MEMORY_PROBE, ...args], {
    cwd: dir,
    env,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  })
  const texts = ['', '', '', '']
  for (const stream of [1, 2, 3])
    child.stdio[stream].on('data', (chunk) => (texts[stream] += chunk))
  return new Promise((resolve, reject) => {
    child.on('close', (code) => {
      const [, stdout, stderr, peakKib] = texts
      if (code !== 0) reject(new Error(`${args.join(' ')} exited ${code}:\n${stderr}`))
      resolve({ms: performance.now() - started, megabytes: (Number(peakKib) * 1024) / 1e6, stdout})
    })
  })
}

export function chainloop(command, place) {
  return runNode([cli, ...(Array.isArray(command) ? command : command.split(' '))], place)
}

/**
 * Takes turns between the cases, so that a busy moment costs them all alike. Each is a function
 * that gives one result of `runNode`. The first round is a warm-up. Gives the medians.
 */
export async function interleave(rounds, cases) {
  const samples = Object.fromEntries(Object.keys(cases).map((name) => [name, []]))
  for (let round = 0; round <= rounds; round++) {
    for (const [name, sample] of Object.entries(cases)) {
      const result = await sample(round)
      if (round > 0) samples[name].push(result)
    }
  }
  const medians = Object.entries(samples).map(([name, results]) => [
    name,
    {
      ms: median(results.map(({ms}) => ms)),
      megabytes: median(results.map(({megabytes}) => megabytes)),
    },
  ])
  return Object.fromEntries(medians)
}

/** One line of the report: `measured` against `floor`, with the most that their ratio may be. */
export function ratio(label, measured, floor, target, unit = 'ms') {
  const detail = `${Math.round(measured)} / ${Math.round(floor)} ${unit}`
  return {
    label,
    figure: `${(measured / floor).toFixed(2)}×`,
    target: `${target}×`,
    detail,
    met: measured / floor <= target,
  }
}

/** As `ratio`, with the least that the ratio may be. */
export function atLeast(label, measured, floor, target) {
  return {...ratio(label, measured, floor, target), bound: 'least', met: measured / floor >= target}
}

/** Stands for a suite that cannot run here. */
export function skipped(reason) {
  return {skipped: reason}
}

/** One line of the report for an absolute limit. */
export function limit(label, measured, target, unit) {
  return {
    label,
    figure: `${Math.round(measured)} ${unit}`,
    target: `${target} ${unit}`,
    detail: '',
    met: measured <= target,
  }
}

/** A `chainloop serve` with a store of its own. `stop` gives its peak memory. */
export async function startServer({dir, env}, args = []) {
  const home = mkdtempSync(join(dir, 'server-'))
  const token = 'a-token-for-this-benchmark'
  const child = spawn(
    process.execPath,
    ['--require', PEAK_MEMORY_PROBE, cli, 'serve', '--port', '0', ...args],
    {
      env: {...env, CHAINLOOP_HOME: home, CHAINLOOP_ADMIN_TOKEN: token},
      stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    },
  )
  const kill = () => child.kill()
  process.once('exit', kill)
  let peakKib = ''
  child.stdio[3].on('data', (chunk) => (peakKib += chunk))
  const closed = new Promise((resolve) => child.on('close', resolve))
  const url = await new Promise((resolve, reject) => {
    let log = ''
    child.stderr.on('data', function look(chunk) {
      const [, found] = /Listening on ([^\s"]+)["\n]/.exec((log += chunk)) ?? []
      if (!found) return
      child.stderr.off('data', look)
      resolve(found)
    })
    closed.then(() => reject(new Error(`The server stopped:\n${log}`)))
  })
  async function stop() {
    process.off('exit', kill)
    kill()
    await closed
    rmSync(home, {recursive: true})
    return {megabytes: (Number(peakKib) * 1024) / 1e6}
  }
  return {url, env: {CHAINLOOP_CONTROL_PLANE_API: url, CHAINLOOP_TOKEN: token}, stop}
}

function median(values) {
  return values.toSorted((left, right) => left - right)[Math.floor(values.length / 2)]
}
