import {ensureOrganization} from '../../src/store/organizations.ts'
import {addResults, latestResults} from '../../src/store/results.ts'
import {END_OF_TIME} from '../../src/store/settings.ts'
import {Store} from '../../src/store/store.ts'
import {onCleanUp, sandbox} from '../support/sandbox.js'

// A history that seemed empty would hide a failure that no pass has taken away.
test.each([3, 1100])('a workflow with %i changes has the history of each policy', async (count) => {
  const store = await Store.open(sandbox().path('store.db'))
  onCleanUp(() => store.close())
  const {id} = await ensureOrganization(store.db, 'acme')
  const series = {workflowId: 'build', versionId: 'v1'}
  const long = 'z'.repeat(600)
  const keys = [...Array.from({length: count - 1}, (_, index) => `policy-${index}`), long]
  const policies = keys.map((key) => ({key, results: [], signature: 'failed'}))
  await store.write(id, (scope) =>
    addResults(scope, series, {runId: 'run', attestationDigest: 'digest'}, policies),
  )

  const found = []
  await store.read(id, async (scope) => {
    const {history} = await latestResults(scope, series, END_OF_TIME)
    for (const key of ['policy-0', long, 'other'])
      for await (const {runId} of history(key)) found.push([key, runId])
  })
  expect(found).toEqual([
    ['policy-0', 'run'],
    [long, 'run'],
  ])
})
