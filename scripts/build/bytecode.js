import {mkdirSync, writeFileSync} from 'node:fs'
import {basename, join} from 'node:path'
import {setFlagsFromString} from 'node:v8'
import chunks from '../../bin/chunks.js'

/** Bytecode is larger than its source, so only the commands that pipelines repeat get any. */
const REPEATED = /^commands\/(attestation\/|apply|diff|policy\/eval)/

/** Compiles chunks of `dist/` for the Node that runs the build. `outputs` is esbuild's. */
export function writeBytecode(outputs) {
  // Left alone, V8 compiles a function only at its first call, and so would save none of them.
  setFlagsFromString('--no-lazy')
  const scripts = chunksWorthIt(outputs).map((name) => [name, chunks.compile(name)])
  // Bytecode records the flags, and is refused under others.
  setFlagsFromString('--lazy')
  mkdirSync(chunks.bytecodeFolder, {recursive: true})
  for (const [name, script] of scripts) {
    writeFileSync(join(chunks.bytecodeFolder, `${name}.bin`), script.createCachedData())
  }
}

function chunksWorthIt(outputs) {
  const paths = new Set(
    Object.keys(outputs).filter((path) => REPEATED.test(outputs[path].entryPoint ?? '')),
  )
  for (const path of paths) {
    for (const imported of outputs[path].imports) if (!imported.external) paths.add(imported.path)
  }
  const isRare = (path) => isRareSchema(outputs[path].entryPoint ?? '')
  const always = outputs['dist/index.cjs'].imports.filter(({kind}) => kind === 'import-statement')
  const needed = ['dist/index.cjs', ...always.map(({path}) => path), ...paths]
  return [...new Set(needed)]
    .filter((path) => outputs[path] && !isRare(path))
    .map((path) => basename(path))
}

function isRareSchema(entryPoint) {
  return entryPoint.startsWith('src/generated/material-schemas/') && !entryPoint.includes('-quick')
}
