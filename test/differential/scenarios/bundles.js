import {CORPUS} from '../stage.js'
import {corpusFiles} from './documents.js'

export function bundleScenarios() {
  const files = [...corpusFiles('bundles', /\.json$/), ...corpusFiles('statements', /\.json$/)]
  const verified = {
    name: 'verify',
    storage: 'inline',
    async play({step}) {
      for (const file of files) {
        await step(file, `attestation verify --bundle ${CORPUS}/${file}`, {mayFail: true})
      }
    },
  }
  const detected = {
    name: 'detect bundles',
    storage: 'inline',
    async play({ok, step}) {
      await ok('attestation init --project shop --workflow build')
      for (const file of files) {
        const read = ([{type}]) => type
        await step(file, `attestation add --value ${CORPUS}/${file}`, {mayFail: true, read})
      }
    },
  }
  return [verified, detected]
}
