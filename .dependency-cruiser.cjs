/** From the bottom up. A folder may import from the layers before its own, and from no other. */
const LAYERS = [
  ['generated', 'support', 'rego'],
  ['model', 'registry'],
  ['ci', 'collectors', 'config', 'materials', 'policy', 'signing', 'store'],
  ['resources'],
  ['compliance'],
  ['control-plane'],
  ['attestation', 'client'],
  ['develop', 'impact', 'provider', 'trace'],
  ['ui'],
  ['dashboard'],
  ['server'],
  ['cli'],
]

const layerRules = LAYERS.flatMap((layer, level) =>
  layer.map((folder) => ({
    name: `layer-${folder}`,
    severity: 'error',
    from: {path: `^src/${folder}/`},
    to: {
      path: '^(src|commands)/',
      pathNot: `^src/(${[folder, ...LAYERS.slice(0, level).flat()].join('|')})/`,
    },
  })),
)

module.exports = {
  forbidden: [
    ...layerRules,
    {
      name: 'folder-without-layer',
      severity: 'error',
      from: {},
      to: {path: '^src/', pathNot: `^src/(${LAYERS.flat().join('|')})/`},
    },
    {
      name: 'requests-heed-the-proxy',
      severity: 'error',
      from: {pathNot: '^src/support/outbound/'},
      to: {path: 'node_modules/got/', dependencyTypesNot: ['type-only']},
    },
    {
      name: 'no-cycles',
      severity: 'error',
      // Terms hold bodies and bodies hold terms, so the stages of Rego are mutually recursive.
      from: {pathNot: '^src/rego/'},
      to: {circular: true, viaOnly: {dependencyTypesNot: ['type-only', 'dynamic-import']}},
    },
  ],
  options: {
    doNotFollow: {path: 'node_modules|src/generated'},
    tsPreCompilationDeps: true,
    tsConfig: {fileName: 'tsconfig.json'},
  },
}
