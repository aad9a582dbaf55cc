// Loads the bundle's chunks with the bytecode that the build made for them, since compiling is most
// of a short command's time. Another version of Node finds none, and compiles them as usual.
const {readFileSync} = require('node:fs')
const {createRequire} = require('node:module')
const {join} = require('node:path')
const {Script} = require('node:vm')

const dist = join(__dirname, '../dist')
const bytecodeFolder = join(dist, `bytecode-${process.versions.v8}-${process.arch}`)
const requirePackage = createRequire(join(dist, 'index.cjs'))
const modules = new Map()

function compile(name, cachedData) {
  const filename = `${dist}/${name}`
  const parameters = 'exports, require, module, __filename, __dirname'
  const source = `(function (${parameters}) {${readFileSync(filename, 'utf8')}\n})`
  return new Script(source, {filename, cachedData})
}

function readBytecode(name) {
  try {
    return readFileSync(`${bytecodeFolder}/${name}.bin`)
  } catch {
    return undefined
  }
}

function load(name) {
  if (modules.has(name)) return modules.get(name).exports
  const module = {exports: {}}
  modules.set(name, module)
  try {
    const start = compile(name, readBytecode(name)).runInThisContext()
    start(module.exports, requireInChunk, module, `${dist}/${name}`, dist)
  } catch (error) {
    modules.delete(name)
    throw error
  }
  return module.exports
}

function requireInChunk(id) {
  return id.startsWith('./') ? load(id.slice(2)) : requirePackage(id)
}

Object.assign(requireInChunk, requirePackage, {
  // A script that is compiled this way cannot use `import()` itself.
  importModule: (name) => import(`../dist/${name}`),
})

module.exports = {bytecodeFolder, compile, load}
