import {join} from 'node:path'
import Database from 'libsql'
import {copyRows} from './copy-rows.js'
import {chainloop, projectRoot, workspace} from './measure.js'

const example = (path) => join(projectRoot, 'examples', path)
const MATERIALS = {
  package: 'shop.txt',
  sbom: 'reports/sbom.cdx.json',
  analysis: 'reports/analysis-failing.sarif',
  tests: 'reports/junit.xml',
}
export const OTHER_PROJECTS = 500

/** One real run, whose rows are then copied: signing them all would take hours. */
export async function storeWith(runs, isOwn) {
  const place = workspace()
  await chainloop(['apply', '-f', example('compliance')], place)
  await chainloop('attestation init --project shop --workflow build --contract release', place)
  for (const [name, file] of Object.entries(MATERIALS)) {
    await chainloop(
      ['attestation', 'add', '--name', name, '--value', example(`shop/${file}`)],
      place,
    )
  }
  await chainloop('attestation push --exception-bypass-policy-check', place)

  const database = new Database(join(place.env.CHAINLOOP_HOME, 'chainloop.db'))
  const copy = (table, count, changes) => copyRows(database, table, count, changes)
  const other = `'other-' || (1 + n % ${OTHER_PROJECTS})`
  const owner = isOwn ? {} : {workflow_id: other, version_id: other}
  if (!isOwn) {
    copy('workflows', OTHER_PROJECTS, {id: other, project: other})
    copy('project_versions', OTHER_PROJECTS, {id: other, project: other})
    copy('result_changes', OTHER_PROJECTS, owner)
    copy('setting_changes', OTHER_PROJECTS, {name: `'latest-version/' || ${other}`, value: other})
  }
  const [id, digest] = [`'run-' || n`, `printf('sha256:%064d', n)`]
  copy('runs', runs - 1, {...owner, id, attestation_digest: digest})
  // A status opens no bundle, and whole ones would fill gigabytes.
  copy('attestations', runs - 1, {digest, run_id: id, bundle: `x'00'`})
  copy('run_results', runs - 1, {
    ...owner,
    run_id: id,
    attestation_digest: digest,
    sequence: 'n + 1',
  })
  database.exec('pragma wal_checkpoint(truncate)')
  database.close()
  return place
}
