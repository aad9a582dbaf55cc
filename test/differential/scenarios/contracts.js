import {once} from 'node:events'
import {readFileSync} from 'node:fs'
import {createServer} from 'node:http'
import {parse} from 'yaml'
import {corpusPath} from '../../support/corpus.js'
import {corpusFiles, INIT} from './documents.js'
import {RUNNERS} from './runners.js'

const PUBLISHED_POLICIES = /https:\/\/\S+\/docs\/examples\//g

export function contractScenarios() {
  const files = [
    ...corpusFiles('contracts', /\.(yaml|json)$/),
    ...corpusFiles('quickstart', /\.yaml$/),
    ...corpusFiles('release-contracts', /\.yaml$/),
  ]
  return files.map((file) => ({
    name: `contract ${file}`,
    storage: 'inline',
    async play(stage) {
      const server = await serveCorpus()
      try {
        stage.hide(server.url, '<corpus>/')
        await useContract(stage, file, server.url)
      } finally {
        server.close()
      }
    },
  }))
}

async function useContract({write, step, push}, file, url) {
  const text = readFileSync(corpusPath('chainloop', file), 'utf8').replace(PUBLISHED_POLICIES, url)
  const document = parse(text)
  const references = [...text.matchAll(/\bref: (\S+)/g)].map(([, reference]) => reference)
  if (references.some((reference) => reference.startsWith('https:'))) {
    throw new Error(`${file} would make the CLIs fetch from another host.`)
  }
  const copy = file.replaceAll('/', '-')
  write({[copy]: text})
  await step('apply', `apply -f ${copy}`, {mayFail: true})
  // These need the catalogue, or a file that is not published.
  if (references.some((reference) => !reference.startsWith(url))) return

  const name = document.metadata?.name ?? 'unnamed'
  await step('contract apply', `workflow contract apply --name ${name} -f ${copy}`)
  await step('contract describe', `workflow contract describe --name ${name}`)
  const {runner, envAllowList = []} = document.spec ?? document
  const allowed = Object.fromEntries(envAllowList.map((variable) => [variable, 'set']))
  const env = {...allowed, ...RUNNERS[runner?.type]}
  await step('init', `${INIT} --contract ${name}`, {env})
  await step('contract list', 'workflow contract list')
  await push('push', [], {env, mayFail: true})
}

/** Stands in for the host that publishes the corpus's policies. */
async function serveCorpus() {
  const published = corpusFiles('policies', /\.yaml$/)
  const server = createServer(({url}, response) => {
    if (!published.includes(url.slice(1))) return response.writeHead(404).end()
    return response.end(readFileSync(corpusPath('chainloop', url)))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    close: () => server.close().closeAllConnections(),
  }
}
