import {execFileSync} from 'node:child_process'
import {cpSync} from 'node:fs'
import {join} from 'node:path'
import {projectRoot} from '../support/project.js'
import {sandbox} from '../support/sandbox.js'

function node(box, ...args) {
  return execFileSync(process.execPath, args, {cwd: box.dir, env: box.env, encoding: 'utf8'})
}

test('the Node that built the bytecode accepts it', () => {
  const script = `
    const {bytecodeFolder, compile} = require(process.argv[1])
    const bytecode = fs.readFileSync(path.join(bytecodeFolder, 'index.cjs.bin'))
    compile('index.cjs', bytecode).cachedDataRejected`
  expect(node(sandbox(), '-p', script, join(projectRoot, 'bin/chunks.js'))).toBe('false\n')
})

test('a command runs alike where the bytecode is refused or missing', () => {
  const box = sandbox()
  const command = ['attestation', 'add', '--help']
  const entryPoint = join(projectRoot, 'bin/run.js')
  const help = node(box, entryPoint, ...command)
  expect(help).toContain('--value')
  expect(node(box, '--no-opt', entryPoint, ...command)).toBe(help)

  const filter = (path) => !path.includes('bytecode-')
  for (const part of ['bin', 'dist', 'package.json']) {
    cpSync(join(projectRoot, part), box.path(part), {recursive: true, filter})
  }
  expect(node(box, 'bin/run.js', ...command)).toBe(help)
})
