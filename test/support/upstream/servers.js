// Upstream's control plane, and its CAS if asked for, on loopback. Benchmarks use this too, so it
// needs nothing of jest; tests take it from suite.js.
import {execFile, spawn} from 'node:child_process'
import {randomUUID} from 'node:crypto'
import {once} from 'node:events'
import {mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync} from 'node:fs'
import {tmpdir} from 'node:os'
import {join} from 'node:path'
import {promisify} from 'node:util'
import {freePort} from '../postgres-cluster.js'
import {upstreamCli} from './cli.js'
import {serverKeys} from './keys.js'
import {CONFINED, upstreamPath} from './programs.js'
import {startStandIns} from './stand-ins.js'

const ANY_PORT = {addr: '127.0.0.1:0'}
const TIMEOUT = '120s'

/**
 * `database` is the URL of an empty PostgreSQL database. `withCas` also starts the CAS, and a
 * `docker-registry` behind it. `policyProviders` is upstream's list of `{name, url, default}`.
 */
export async function startUpstreamServers({database, withCas = false, policyProviders = []}) {
  const servers = new UpstreamServers()
  try {
    await servers.start({database, withCas, policyProviders})
  } catch (error) {
    await servers.stop()
    throw error
  }
  return servers
}

class UpstreamServers {
  /** What each program has printed, by name. */
  logs = {}
  #root = mkdtempSync(join(tmpdir(), 'chainloop-upstream-'))
  #env = {...CONFINED, PATH: process.env.PATH, HOME: this.#root}
  #children = []
  #standIns
  #organizations = 0
  #killOnExit = () => this.#children.forEach((child) => child.kill('SIGKILL'))

  async start({database, withCas, policyProviders}) {
    process.once('exit', this.#killOnExit)
    for (const [name, pem] of Object.entries(await serverKeys())) this.#write(name, pem)
    mkdirSync(join(this.#root, 'plugins'))
    this.#standIns = await startStandIns()
    this.address = `127.0.0.1:${await freePort()}`
    this.casAddress = `127.0.0.1:${await freePort()}`
    await createSchema(database)
    await Promise.all([
      this.#startControlPlane(database, policyProviders),
      withCas && this.#startCas(),
    ])
    this.userToken = /headless session: ([\w.-]+)/.exec(this.logs.controlPlane)[1]
  }

  /**
   * A new organization with `inline` or `cas` storage. `env` points either CLI at it with an API
   * token; `asUser` is upstream's CLI as its owner.
   */
  async createOrganization({name = `org-${++this.#organizations}`, storage = 'inline'} = {}) {
    const connection = {
      CHAINLOOP_CONTROL_PLANE_API: this.address,
      CHAINLOOP_ARTIFACT_CAS_API: this.casAddress,
      CHAINLOOP_API_INSECURE: 'true',
    }
    const home = mkdtempSync(join(this.#root, 'owner-'))
    const asUser = upstreamCli({dir: home, env: {HOME: home}}, connection)
    // `auth login` would save the same, but reads the token from a terminal.
    const settings = join(home, '.config/chainloop')
    mkdirSync(settings, {recursive: true})
    writeFileSync(join(settings, 'config.toml'), `[auth]\ntoken = '${this.userToken}'\n`)
    await asUser.ok(['org', 'create', '--name', name])
    await asUser.ok(['org', 'set', '--name', name])
    if (storage === 'cas') {
      const repository = `--repo ${this.registry}/${name} --username any --password any`
      await asUser.ok(`cas-backend add oci --name registry --default ${repository}`, {stdin: 'y\n'})
    }
    const {stdout} = await asUser.ok('org api-token create --name tests -o token')
    const token = stdout.trim()
    return {name, token, asUser, env: {...connection, CHAINLOOP_TOKEN: token}}
  }

  async stop() {
    const running = this.#children.filter(
      ({exitCode, signalCode}) => exitCode === null && !signalCode,
    )
    this.#killOnExit()
    await Promise.all(running.map((child) => once(child, 'exit')))
    process.off('exit', this.#killOnExit)
    this.#standIns?.close()
    rmSync(this.#root, {recursive: true, force: true})
  }

  #startControlPlane(database, policyProviders) {
    return this.#startServer('controlPlane', this.address, {
      certificate_authorities: [{issuer: true, file_ca: {cert_path: 'ca.crt', key_path: 'ca.key'}}],
      plugins_dir: 'plugins',
      cas_server: {
        grpc: {addr: this.casAddress},
        insecure: true,
        download_url: 'http://127.0.0.1:1/download',
        default_entry_max_size: '300MB',
      },
      data: {database: {driver: 'pgx', source: `${database}?sslmode=disable`}},
      auth: {
        dev_user: 'owner@example.com',
        oidc: {domain: this.#standIns.url, client_id: 'tests', client_secret: 'tests'},
        generated_jws_hmac_secret: randomUUID(),
        cas_robot_account_private_key_path: 'cas.key',
      },
      policy_providers: policyProviders,
    })
  }

  async #startCas() {
    const storage = {filesystem: {rootdirectory: join(this.#root, 'registry')}}
    const file = this.#write(
      'registry.json',
      JSON.stringify({version: '0.1', storage, http: ANY_PORT}),
    )
    const listening = /listening on ([\d.]+:\d+)"/
    await this.#launch('registry', 'docker-registry', ['serve', file], listening)
    this.registry = listening.exec(this.logs.registry)[1]
    await this.#startServer('cas', this.casAddress, {auth: {public_key_path: 'cas.pub'}})
  }

  #startServer(name, address, settings) {
    const configuration = {
      server: {http: ANY_PORT, http_metrics: ANY_PORT, grpc: {addr: address, timeout: TIMEOUT}},
      credentials_service: {
        vault: {address: this.#standIns.url, token: 'any'},
        secret_prefix: 'tests',
      },
      ...settings,
    }
    const file = this.#write(`${name}.json`, JSON.stringify(configuration))
    return this.#launch(name, upstreamPath(name), ['--conf', file], /\[gRPC\] server listening/)
  }

  /** Starts a program, and waits until it prints `ready`. */
  #launch(name, program, args, ready) {
    const child = spawn(program, args, {cwd: this.#root, env: this.#env})
    this.#children.push(child)
    this.logs[name] = ''
    let isReady = false
    return new Promise((resolve, reject) => {
      child.on('error', reject)
      child.on('close', () => reject(new Error(`${name} stopped:\n${this.logs[name]}`)))
      for (const stream of [child.stdout, child.stderr]) {
        stream.setEncoding('utf8').on('data', (text) => {
          this.logs[name] += text
          isReady ||= ready.test(this.logs[name])
          if (isReady) resolve()
        })
      }
    })
  }

  #write(name, content) {
    writeFileSync(join(this.#root, name), content)
    return join(this.#root, name)
  }
}

/** Some of the files commit as they go, so they need psql, which sends a statement at a time. */
async function createSchema(database) {
  const folder = upstreamPath('migrations')
  const files = readdirSync(folder).filter((file) => file.endsWith('.sql'))
  const args = ['--no-psqlrc', '--quiet', '--set=ON_ERROR_STOP=1', `--dbname=${database}`]
  await promisify(execFile)('psql', [...args, ...files.sort().map((file) => `--file=${file}`)], {
    cwd: folder,
    env: {PATH: process.env.PATH},
  })
}
