import {mkdirSync, readFileSync, rmSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'
import {build, transform} from 'esbuild'
import {writeBytecode} from './bytecode.js'
import {licenseNotices} from './notices.js'
import {root} from './paths.js'
import {slimOclif} from './slim-oclif.js'

/** Bundled CommonJS packages still ask for Node's own modules with `require`. */
const REQUIRE_SHIM = `import {createRequire as __createRequire} from 'node:module';
const require = __createRequire(import.meta.url);`

export const NODE_BUNDLE = {
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'node20.19',
  banner: {js: REQUIRE_SHIM},
  logLevel: 'warning',
}

const PRODUCT = {
  ...NODE_BUNDLE,
  outdir: 'dist',
  metafile: true,
  write: false,
  legalComments: 'none',
  // libsql is native. oclif asks for TypeScript only to run unbuilt sources.
  external: ['libsql', 'typescript'],
  alias: {
    // ink's debugger, and got's HTTP/2, which sets up TLS as soon as it is imported.
    'react-devtools-core': './scripts/build/unused-package.js',
    'http2-wrapper': './scripts/build/unused-package.js',
    // The same library as a module. Its Node build reads the environment at every token.
    yaml: './node_modules/yaml/browser/index.js',
  },
  define: {'process.env.NODE_ENV': '"production"', 'process.env.DEV': '"false"'},
}

/** ink awaits at its top level, which only a module may do, so it is bundled apart. */
const terminalApart = {
  name: 'terminal-apart',
  setup(builder) {
    builder.onResolve({filter: /\/terminal\.tsx$/}, () => ({
      path: './terminal.mjs',
      external: true,
    }))
  },
}

/** Writes `dist/`: one entry point, and a chunk for whatever is imported on demand. */
export async function bundle() {
  const [main, terminal, hook] = await Promise.all([
    build({
      ...PRODUCT,
      entryPoints: ['commands/index.ts'],
      outExtension: {'.js': '.cjs'},
      splitting: true,
      banner: {},
      plugins: [terminalApart, slimOclif],
    }),
    build({
      ...PRODUCT,
      entryPoints: ['src/ui/terminal.tsx'],
      outExtension: {'.js': '.mjs'},
      minify: true,
    }),
    // An agent waits for this at every edit, so it is one small file.
    build({
      ...PRODUCT,
      entryPoints: {'agent-hook': 'src/trace/hooks/entry.ts'},
      outExtension: {'.js': '.cjs'},
      format: 'cjs',
      banner: {},
      minify: true,
    }),
  ])
  checkDynamicImports(main.metafile)
  const chunks = await Promise.all(main.outputFiles.map(toCommonJs))

  const dist = join(root, 'dist')
  rmSync(dist, {recursive: true, force: true})
  mkdirSync(dist)
  for (const {path, text} of [...chunks, ...terminal.outputFiles, ...hook.outputFiles])
    writeFileSync(path, text)
  const inputs = Object.keys({...main.metafile.inputs, ...terminal.metafile.inputs})
  writeFileSync(join(dist, 'THIRD-PARTY-NOTICES.txt'), licenseNotices(inputs))
  writeBytecode(main.metafile.outputs)
}

/** esbuild splits only modules, but Node loads some eighty CommonJS files much sooner. */
async function toCommonJs({path, text}) {
  const source = text
    .replace(/\bimport\(("[^"]+(?<!\.mjs)")\)/g, 'Promise.resolve().then(() => require($1))')
    .replace(/\bimport\("\.\/([^"]+\.mjs)"\)/g, 'require.importModule("$1")')
  const {code} = await transform(source, {
    format: 'cjs',
    minifyWhitespace: true,
    minifySyntax: true,
    banner: '"use strict";',
    define: {'import.meta.url': '__filename'},
  })
  // Exports become getters, which hot loops would pay for. Only a lazily started module needs them.
  const snapshot = source.includes('__esm(') ? '' : ';module.exports = {...module.exports}\n'
  return {path, text: code + snapshot}
}

/**
 * In a bundle, `import()` of a CommonJS package gives only `default`. Its named exports would work
 * in tests of the source and then be missing for users.
 */
function checkDynamicImports({inputs}) {
  const faults = Object.entries(inputs)
    .filter(([path]) => !path.includes('node_modules'))
    .flatMap(([path, {imports}]) =>
      imports
        .filter((one) => one.kind === 'dynamic-import' && inputs[one.path]?.format === 'cjs')
        .filter((one) => !takesOnlyDefault(path, one.original))
        .map((one) => `${path}: import('${one.original}')`),
    )
  if (faults.length === 0) return
  const advice = 'Take only {default} from a CommonJS package that is imported on demand:'
  throw new Error([advice, ...faults].join('\n'))
}

function takesOnlyDefault(path, specifier) {
  const lines = readFileSync(join(root, path), 'utf8').split('\n')
  const uses = lines.filter((line) => line.includes(`await import('${specifier}')`))
  return uses.length > 0 && uses.every((line) => /^\s*(const \{default: \w+\} = )?await/.test(line))
}
