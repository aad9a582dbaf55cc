import {root} from './paths.js'

const USED = `
export * as Args from '@oclif/core/args'
export {Command} from '@oclif/core/command'
export * as Flags from '@oclif/core/flags'
export * as Parser from '@oclif/core/parser'`

/** Imports that serve only `Command.run`, `Flags.help` and `handle`, which nothing here calls. */
const UNUSED = {'command.js': './config', 'flags.js': './help', 'errors/handle.js': '../help/index'}

/** oclif's entry point loads its plugins and its help, a fifth of a short command's time. */
export const slimOclif = {
  name: 'slim-oclif',
  setup(builder) {
    const namespace = 'slim-oclif'
    builder.onResolve({filter: /^@oclif\/core$/}, () => ({path: 'used', namespace}))
    builder.onResolve({filter: /^\.\.?\/(config|help)/}, ({importer, path}) => {
      const [, file] = importer.replaceAll('\\', '/').split('/@oclif/core/lib/')
      return UNUSED[file] === path ? {path: 'unused', namespace} : undefined
    })
    builder.onLoad({filter: /./, namespace}, ({path}) => ({
      contents: path === 'used' ? USED : '',
      resolveDir: root,
    }))
  },
}
