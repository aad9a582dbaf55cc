// What `init` and `add` do beyond recording one plain file.
import {cycloneDx} from '../../materials/samples.js'
import {zipOf} from '../../materials/support.js'
import {pushImage, startRegistries} from '../../support/registry.js'
import {NEEDS_OK, yaml} from '../../support/resources.js'
import {INIT, openRun, portablePolicy} from './documents.js'
import {RUNNERS} from './runners.js'

/** What a collector made is compared as a policy sees it. */
async function collected(stage, kind, options) {
  const rules = 'violations contains json.marshal(input.data)'
  stage.write({'show.yaml': yaml(portablePolicy('show', rules, {kind}))})
  const read = ({policy_evaluations: evaluations}) => {
    const entries = Object.entries(evaluations)
    return Object.fromEntries(
      entries.map(([name, [{violations}]]) => [name, JSON.parse(violations[0].message)]),
    )
  }
  await openRun(stage, {policies: {materials: [{ref: 'file://show.yaml'}]}}, {...options, read})
}

function agentFiles(stage) {
  stage.write({
    'CLAUDE.md': 'Be brief.\n',
    'AGENTS.md': 'Run the tests.\n',
    '.claude/settings.json': {
      mcpServers: {files: {command: 'serve', args: ['-q'], disabled: true}},
    },
    '.claude/skills/review/SKILL.md': 'Review.\n',
    '.claude/commands/ship.md': 'Ship.\n',
    '.cursor/rules/web/style.mdc': 'Use tabs.\n',
  })
  return collected(stage, 'CHAINLOOP_AI_AGENT_CONFIG', {flags: '--collectors aiconfig'})
}

async function pullRequest(stage) {
  const user = (login, type = 'User') => ({login, type})
  const request = {
    number: 7,
    title: 'Add a basket',
    body: 'As planned.',
    html_url: 'https://example.com/acme/shop/pull/7',
    user: user('author'),
    requested_reviewers: [user('helper', 'Bot')],
  }
  stage.write({'event.json': {pull_request: request}})
  const env = {
    ...RUNNERS.GITHUB_ACTION,
    GITHUB_EVENT_NAME: 'pull_request',
    GITHUB_EVENT_PATH: 'event.json',
    GITHUB_HEAD_REF: 'basket',
    GITHUB_BASE_REF: 'main',
  }
  await collected(stage, 'CHAINLOOP_PR_INFO', {env})
}

async function archives({write, ok, step, push}) {
  write({
    'sboms.zip': zipOf({'b.json': {...cycloneDx, version: 2}, 'a/first.json': cycloneDx}),
    'loose.json': {...cycloneDx, unknown: true},
  })
  await ok(INIT)
  const add = 'attestation add --kind SBOM_CYCLONEDX_JSON'
  await step('add archive', `${add} --name sbom --value sboms.zip`)
  await step('add leniently', `${add} --name loose --value loose.json --no-strict-validation`)
  await push('push')
}

let publishing

async function publishImages() {
  const {open: host} = await startRegistries()
  const release = await pushImage(host, 'team/app', '1.0')
  await pushImage(host, 'team/app', 'latest')
  await pushImage(host, 'team/app', `${release.digest.replace(':', '-')}.sig`)
  await pushImage(host, 'team/chart', '2.0', 'application/vnd.cncf.helm.config.v1+json')
  return {host, release}
}

async function images({ok, step, push}) {
  const {host, release} = await (publishing ??= publishImages())
  await ok(INIT)
  const values = {
    signed: `${host}/team/app:1.0`,
    untagged: `${host}/team/app`,
    pinned: `${host}/team/app@${release.digest}`,
    chart: `oci://${host}/team/chart:2.0`,
  }
  for (const [name, value] of Object.entries(values)) {
    await step(`add ${name}`, `attestation add --name ${name} --value ${value}`)
  }
  await push('push')
}

async function blockingOrganization(stage) {
  await stage.asOwner('org update --block')
  stage.write({'ok.yaml': yaml(portablePolicy('ok', NEEDS_OK)), 'bad.json': {ok: false}})
  await openRun(stage, {policies: {materials: [{ref: 'file://ok.yaml'}]}})
  await stage.ok('attestation add --name report --kind EVIDENCE --value bad.json')
  await stage.push('push')
}

export function extraScenarios() {
  const plays = {
    'agent files': agentFiles,
    'pull request': pullRequest,
    archives,
    images,
    'blocking organization': blockingOrganization,
  }
  return Object.entries(plays).map(([name, play]) => ({
    name: `extra ${name}`,
    storage: 'cas',
    play,
  }))
}
