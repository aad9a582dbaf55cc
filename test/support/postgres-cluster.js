// A throw-away PostgreSQL on loopback. Benchmarks use it too, so it needs nothing of jest.
import {execFile, spawn} from 'node:child_process'
import {once} from 'node:events'
import {chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync} from 'node:fs'
import {createServer} from 'node:net'
import {tmpdir} from 'node:os'
import {delimiter, join} from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {promisify} from 'node:util'
import pg from 'pg'

export const POSTGRES_PASSWORD = 'a-password-only-for-these-tests'

const DEBIAN = '/usr/lib/postgresql'
const NOBODY = 65_534
const START_TIMEOUT_MS = 120_000
/** A fast shutdown, and an immediate one, after which the next start recovers from the log. */
const SIGNALS = {stop: 'SIGINT', kill: 'SIGQUIT'}

/** The folder of PostgreSQL's programs, if there is one. */
export function postgresPrograms() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : []
  const folders = [
    ...(process.env.PATH ?? '').split(delimiter),
    ...versions.map((version) => join(DEBIAN, version, 'bin')),
  ]
  return folders.find((folder) => ['initdb', 'postgres'].every((one) => has(folder, one)))
}

const has = (folder, name) => existsSync(join(folder, name))

/** `settings` are the server's; `files` are written beside its data, for it alone to read. */
export async function startCluster({settings = {}, files = {}} = {}) {
  const programs = postgresPrograms()
  if (!programs) throw new Error('PostgreSQL is not installed.')
  const cluster = new Cluster(programs, await freePort(), settings)
  try {
    await cluster.create(files)
    await cluster.start()
  } catch (error) {
    await cluster.remove()
    throw error
  }
  return cluster
}

class Cluster {
  log = ''
  #root = mkdtempSync(join(tmpdir(), 'chainloop-postgres-'))
  #data = join(this.#root, 'data')
  // The server refuses to run as root.
  #owner = process.getuid() === 0 ? {uid: NOBODY, gid: NOBODY} : {}
  #options = {...this.#owner, cwd: this.#root, env: {PATH: process.env.PATH, LC_ALL: 'C'}}
  #databases = 0
  #server
  #killOnExit = () => this.#server?.kill(SIGNALS.kill)

  constructor(programs, port, settings) {
    Object.assign(this, {programs, port, settings})
    process.once('exit', this.#killOnExit)
  }

  async create(files) {
    const own = (path) => this.#owner.uid && chownSync(path, NOBODY, NOBODY)
    own(this.#root)
    for (const [name, content] of Object.entries({...files, password: POSTGRES_PASSWORD})) {
      writeFileSync(join(this.#root, name), content, {mode: 0o600})
      own(join(this.#root, name))
    }
    const args = ['-D', this.#data, '-U', 'chainloop', '-A', 'scram-sha-256', '-E', 'UTF8']
    const initdb = join(this.programs, 'initdb')
    await promisify(execFile)(initdb, [...args, '--pwfile=password', '--no-sync'], this.#options)
  }

  async start() {
    const {port} = this
    const all = {listen_addresses: '127.0.0.1', port, unix_socket_directories: '', ...this.settings}
    const args = Object.entries(all).flatMap(([name, value]) => ['-c', `${name}=${value}`])
    const server = spawn(join(this.programs, 'postgres'), ['-D', this.#data, ...args], {
      ...this.#options,
      stdio: ['ignore', 'ignore', 'pipe'],
    })
    this.#server = server
    let said = ''
    server.stderr.setEncoding('utf8').on('data', (text) => (this.log += text))
    const from = this.log.length
    const deadline = Date.now() + START_TIMEOUT_MS
    while (!said.includes('ready to accept connections')) {
      if (server.exitCode !== null || Date.now() > deadline) {
        throw new Error(`PostgreSQL did not start:\n${said}`)
      }
      await sleep(20)
      said = this.log.slice(from)
    }
  }

  stop() {
    return this.#end(SIGNALS.stop)
  }

  /** As in a crash: no transaction is finished and no checkpoint is written. */
  kill() {
    return this.#end(SIGNALS.kill)
  }

  async restart() {
    await this.stop()
    await this.start()
  }

  async remove() {
    await this.kill()
    process.off('exit', this.#killOnExit)
    rmSync(this.#root, {recursive: true, force: true})
  }

  url(database = 'postgres') {
    return `postgres://chainloop:${POSTGRES_PASSWORD}@127.0.0.1:${this.port}/${database}`
  }

  /** Gives the URL of a new database. Its locale, like most servers', does not sort by bytes. */
  async createDatabase(clauses) {
    const name = `store_${++this.#databases}`
    const [{server_version_num: version}] = await query(this.url(), 'show server_version_num')
    const english = version >= 150_000 ? "locale_provider icu icu_locale 'en-US'" : ''
    await query(this.url(), `create database ${name} template template0 ${clauses ?? english}`)
    return this.url(name)
  }

  async #end(signal) {
    const server = this.#server
    if (!server || server.exitCode !== null || server.signalCode !== null) return
    server.kill(signal)
    await once(server, 'exit')
  }
}

/** Runs one statement on a connection of its own, and gives the rows. */
export async function query(url, text, values) {
  const client = new pg.Client({connectionString: url, ssl: false})
  await client.connect()
  try {
    return (await client.query(text, values)).rows
  } finally {
    await client.end()
  }
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const {port} = server.address()
  await new Promise((resolve) => server.close(resolve))
  return port
}
