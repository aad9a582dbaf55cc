import {execFile} from 'node:child_process'
import {cpSync, mkdirSync, readFileSync, symlinkSync} from 'node:fs'
import {delimiter, join} from 'node:path'
import {parse} from 'yaml'
import {logOf} from '../server/support.js'
import {projectRoot} from '../support/project.js'
import {sandbox} from '../support/sandbox.js'
import {ADMIN_TOKEN, startServer} from '../support/server.js'

const example = (path) => join(projectRoot, 'examples', path)

function execute(file, args, options) {
  return new Promise((resolve) => {
    execFile(file, args, options, (error, stdout, stderr) =>
      resolve({code: error?.code ?? 0, stdout, stderr}),
    )
  })
}

describe('the demo', () => {
  const demo = (...args) =>
    execute(process.execPath, [example('demo.js'), ...args], {env: sandbox().env})

  test('runs on the embedded store', async () => {
    expect(await demo()).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Every step ended as it should.'),
    })
  })

  test('runs against a server, which then holds both builds', async () => {
    const server = await startServer()
    expect((await demo('--control-plane', server.url, '--token', ADMIN_TOKEN)).code).toBe(0)
    const runs = await sandbox(server.clientEnv).json('wf run list')
    expect(runs.map(({policyOutcome}) => policyOutcome)).toEqual(['PASSED', 'BLOCKED'])
  })
})

/** Runs the commands in a pipeline's header. Gives each token under the name of its secret. */
async function secretsFor(file, server) {
  const header = readFileSync(example(`pipelines/${file}`), 'utf8')
  const secrets = {}
  for (const [, command, role] of header.matchAll(/^# +chainloop (org .*--role (\w+).*)$/gm)) {
    const name = role === 'attester' ? 'CHAINLOOP_TOKEN' : `CHAINLOOP_${role.toUpperCase()}_TOKEN`
    secrets[name] = (await sandbox(server.clientEnv).ok(`${command} -o token`)).stdout
  }
  return secrets
}

const SYSTEMS = {
  github: {
    scriptOf: (pipeline, job) =>
      pipeline.jobs[job].steps.filter((step) => step.run && !step.if).map(({run}) => run),
    secretOf: (pipeline, job) => (pipeline.jobs[job].env ?? pipeline.env).CHAINLOOP_TOKEN,
    report: 'summary.md',
    runnerType: 'GitHub',
    env: {
      ...{
        CI: 'true',
        GITHUB_ACTIONS: 'true',
        GITHUB_ACTOR: 'ci',
        GITHUB_REF: 'refs/heads/main',
        GITHUB_RUN_ID: '7',
      },
      ...{
        GITHUB_REPOSITORY: 'example/shop',
        GITHUB_REPOSITORY_OWNER: 'example',
        GITHUB_SHA: 'a'.repeat(40),
      },
      ...{RUNNER_NAME: 'one', RUNNER_OS: 'Linux', GITHUB_STEP_SUMMARY: 'summary.md'},
    },
  },
  gitlab: {
    scriptOf: (pipeline, job) => pipeline[job].script,
    secretOf: (pipeline, job) => pipeline[job].variables?.CHAINLOOP_TOKEN ?? 'CHAINLOOP_TOKEN',
    report: 'chainloop-attestation-report.txt',
    runnerType: 'GitLab',
    env: {
      ...{
        CI: 'true',
        GITLAB_CI: 'true',
        GITLAB_USER_EMAIL: 'ci@example.com',
        GITLAB_USER_LOGIN: 'ci',
      },
      ...{
        CI_PROJECT_PATH: 'example/shop',
        CI_COMMIT_SHA: 'a'.repeat(40),
        CI_COMMIT_REF_NAME: 'main',
        CI_RUNNER_VERSION: '17',
      },
      ...{CI_SERVER_URL: 'http://localhost', CI_PROJECT_URL: 'http://localhost/example/shop'},
      ...{CI_JOB_URL: 'http://localhost/jobs/7', CI_PIPELINE_URL: 'http://localhost/pipelines/7'},
    },
  },
}

test.each(Object.keys(SYSTEMS))(
  'the %s pipelines review, apply and attest, in the roles that they name',
  async (name) => {
    const {scriptOf, secretOf, env, report, runnerType} = SYSTEMS[name]
    const server = await startServer()
    const secrets = {
      ...(await secretsFor(`${name}-sync.yml`, server)),
      ...(await secretsFor(`${name}-attest.yml`, server)),
    }

    /** A fresh runner with a checkout of `folder`, on which chainloop is installed already. */
    function runner(folder, into) {
      const box = sandbox({...env, ...server.clientEnv})
      cpSync(example(folder), box.path(into), {recursive: true})
      mkdirSync(join(box.root, 'bin'))
      symlinkSync(join(projectRoot, 'bin/run.js'), join(box.root, 'bin/chainloop'))
      const options = {
        cwd: box.dir,
        env: {...box.env, PATH: join(box.root, 'bin') + delimiter + box.env.PATH},
      }
      function job(file, jobName) {
        const pipeline = parse(readFileSync(example(`pipelines/${name}-${file}.yml`), 'utf8'))
        const lines = scriptOf(pipeline, jobName)
        const [secret] = /CHAINLOOP_\w+/.exec(secretOf(pipeline, jobName))
        return execute(
          'sh',
          ['-ec', lines.filter((line) => !line.startsWith('npm install')).join('\n')],
          {...options, env: {...options.env, CHAINLOOP_TOKEN: secrets[secret]}},
        )
      }
      return {...box, job}
    }

    const platform = runner('compliance', 'compliance')
    expect(await platform.job('sync', 'review')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('+++ proposed/contract/release'),
    })
    expect(await platform.job('sync', 'apply')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('contract/release created'),
    })
    platform.write({'compliance/broken.yaml': 'kind: Contrct'})
    expect((await platform.job('sync', 'review')).code).toBe(1)

    const shop = runner('shop', '.')
    expect((await shop.job('attest', 'build')).code).toBe(0)
    expect(readFileSync(shop.path(report), 'utf8')).toContain('no-error-findings (gate): Ok')
    cpSync(shop.path('reports/analysis-failing.sarif'), shop.path('reports/analysis.sarif'))
    expect((await shop.job('attest', 'build')).code).toBe(4)
    expect(await shop.json('wf run list')).toMatchObject([
      {runnerType, policyStatus: 'failed'},
      {runnerType, policyStatus: 'passed'},
    ])
    const callers = logOf(server)
      .filter(({route}) => route === '/api/v1/apply')
      .map(({actor}) => actor)
    expect([...new Set(callers)]).toEqual(['token:review', 'token:apply'])
  },
)
