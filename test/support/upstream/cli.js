import {spawn} from 'node:child_process'
import {mkdirSync} from 'node:fs'
import {join} from 'node:path'
import {CONFINED, upstreamPath} from './programs.js'

/**
 * Upstream's CLI in a sandbox or a workspace, with a sandbox's `run`, `ok` and `json`. It keeps
 * its run in the temporary directory, so it gets one of its own.
 */
export function upstreamCli({dir, env}, extraEnv = {}) {
  const temporary = join(env.HOME, 'upstream-tmp')
  mkdirSync(temporary, {recursive: true})
  const fullEnv = {...CONFINED, TMPDIR: temporary, ...env, ...extraEnv}
  const wordsOf = (args) => (Array.isArray(args) ? args : args.split(' '))

  function run(args, options = {}) {
    const child = spawn(upstreamPath('cli'), wordsOf(args), {
      cwd: join(dir, options.cwd ?? '.'),
      env: {...fullEnv, ...options.env},
    })
    const output = {stdout: '', stderr: ''}
    for (const stream of ['stdout', 'stderr']) {
      child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text))
    }
    child.stdin.on('error', () => {}).end(options.stdin)
    return new Promise((resolve) => child.on('close', (code) => resolve({code, ...output})))
  }

  async function ok(args, options) {
    const result = await run(args, options)
    if (result.code !== 0) {
      throw new Error(`Upstream's chainloop ${args} exited ${result.code}:\n${result.stderr}`)
    }
    return result
  }

  async function json(args, options) {
    return JSON.parse((await ok([...wordsOf(args), '-o', 'json'], options)).stdout)
  }

  return {env: fullEnv, run, ok, json}
}
