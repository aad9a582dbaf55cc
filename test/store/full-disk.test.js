import {execFileSync, spawnSync} from 'node:child_process'
import {randomBytes} from 'node:crypto'
import {mkdirSync, readdirSync, rmSync, statfsSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'
import {projectRoot} from '../support/project.js'
import {contract, yaml} from '../support/resources.js'
import {INIT} from '../support/runs.js'
import {onCleanUp, sandbox} from '../support/sandbox.js'

const KIB = 1024
const noise = (bytes) => randomBytes(bytes / 2).toString('hex')

function mountSmallDisk(path) {
  mkdirSync(path)
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=8m', 'tmpfs', path]).status !== 0) return false
  onCleanUp(() => execFileSync('umount', ['--lazy', path]))
  return true
}

/** Each gives a function that runs a command with only so much room. */
function fullFileSystem(box) {
  const home = box.env.CHAINLOOP_HOME
  expect(mountSmallDisk(home)).toBe(true)
  return async (command, room) => {
    const {bavail, bsize} = statfsSync(home)
    writeFileSync(join(home, 'filler'), Buffer.alloc(bavail * bsize - room, 1))
    return box.run(command).finally(() => rmSync(join(home, 'filler')))
  }
}

function fileSizeLimit(box) {
  return async (command, room) => {
    const script = `ulimit -f ${room / 512} && exec "$@"`
    const words = [process.execPath, join(projectRoot, 'bin/run.js'), ...command.split(' ')]
    const options = {cwd: box.dir, env: box.env, encoding: 'utf8'}
    const {status, stderr} = spawnSync('sh', ['-c', script, 'sh', ...words], options)
    return {code: status, stderr}
  }
}

if (mountSmallDisk(sandbox().path('disk'))) {
  describe('a full file system', () => suiteFor(fullFileSystem, 'the disk is full'))
} else test.skip('a full file system (this user may not mount one)', () => {})
describe('a limit on the size of files', () => suiteFor(fileSizeLimit, 'file size limit'))

function suiteFor(makeDisk, reason) {
  const box = sandbox()
  const home = box.env.CHAINLOOP_HOME
  let runWithRoom

  beforeAll(() => {
    runWithRoom = makeDisk(box)
    const many = Array.from({length: 200}, (_, index) =>
      contract(`c${index}`, {}, {description: noise(1000)}),
    )
    box.write({
      'one.yaml': yaml(contract('release')),
      'many.yaml': yaml(...many),
      'package.bin': noise(1024 * KIB),
    })
  })

  async function expectRefusal(command, room) {
    const {code, stderr} = await runWithRoom(command, room)
    expect(stderr).toMatch(/ERR Cannot (write|use the store) \S+: /)
    expect(stderr).toContain(reason)
    expect(stderr).not.toMatch(/^\s+at /m)
    expect(code).toBe(1)
  }

  function expectIntact() {
    // In a process of its own, which leaves the file closed for certain.
    const script = `const Database = require('libsql')
      console.log(new Database(process.argv[1]).prepare('pragma integrity_check').raw().all().join())`
    const args = ['-e', script, join(home, 'chainloop.db')]
    expect(execFileSync(process.execPath, args, {cwd: projectRoot}).toString()).toBe('ok\n')
    const files = readdirSync(home, {recursive: true})
    expect(files.filter((file) => /\.(tmp|lock)$/.test(file))).toEqual([])
  }

  const stored = async () => (await box.json('get contracts')).length

  test('a store that could not be created is created later', async () => {
    for (const room of [0, 8 * KIB, 64 * KIB]) await expectRefusal('apply -f one.yaml', room)
    await box.ok('apply -f one.yaml')
    expectIntact()
  })

  test('a batch that does not fit leaves nothing', async () => {
    for (const room of [0, 128 * KIB]) await expectRefusal('apply -f many.yaml', room)
    expect(await stored()).toBe(1)
    expectIntact()
    await box.ok('apply -f many.yaml')
    expect(await stored()).toBe(201)
  })

  test('a run outlives a file, a state and an attestation that do not fit', async () => {
    await box.ok(`${INIT} --contract release`)
    const addFile = 'attestation add --name package --kind ARTIFACT --value package.bin'
    const addNote = `attestation add --name note --kind STRING --value ${noise(100 * KIB)}`
    await expectRefusal(addFile, 256 * KIB)
    await expectRefusal(addNote, 64 * KIB)
    expect((await box.json('attestation status')).materials ?? []).toEqual([])
    await box.ok(addFile)
    await box.ok(addNote)

    for (const room of [0, 160 * KIB]) await expectRefusal('attestation push', room)
    expect(await box.json('workflow run list --status SUCCEEDED')).toEqual([])
    await box.ok('attestation push')
    expect(await box.json('workflow run list --status SUCCEEDED')).toHaveLength(1)
    expectIntact()
  })
}
