import {INIT} from './documents.js'

const filled = (names) => Object.fromEntries(names.split(/\s+/).map((name) => [name, `a-${name}`]))

/** Each runner's variables. With no token and no commit, neither CLI asks a forge anything. */
export const RUNNERS = {
  GITHUB_ACTION: {
    ...filled(`GITHUB_ACTOR GITHUB_REF GITHUB_REPOSITORY_OWNER GITHUB_RUN_ID GITHUB_SHA RUNNER_NAME
      RUNNER_OS`),
    CI: 'true',
    GITHUB_REPOSITORY: 'acme/shop',
    GITHUB_EVENT_NAME: 'push',
  },
  GITLAB_PIPELINE: {
    ...filled(`GITLAB_USER_EMAIL GITLAB_USER_LOGIN CI_PROJECT_URL CI_PROJECT_PATH CI_COMMIT_SHA
      CI_COMMIT_REF_NAME CI_PIPELINE_URL CI_RUNNER_VERSION CI_RUNNER_DESCRIPTION`),
    GITLAB_CI: 'true',
    CI_SERVER_URL: 'http://127.0.0.1:1',
    CI_JOB_URL: 'http://127.0.0.1:1/jobs/7',
    CI_PIPELINE_SOURCE: 'push',
  },
  AZURE_PIPELINE: {
    ...filled(`BUILD_REQUESTEDFOR BUILD_REQUESTEDFOREMAIL BUILD_BUILDID BUILD_BUILDNUMBER
      BUILD_BUILDURI BUILD_REPOSITORY_URI BUILD_REPOSITORY_NAME BUILD_REASON SYSTEM_TEAMPROJECT
      SYSTEM_JOBID`),
    TF_BUILD: 'True',
    SYSTEM_TEAMFOUNDATIONSERVERURI: 'http://127.0.0.1:1/acme/',
  },
  JENKINS_JOB: {
    ...filled('JENKINS_HOME JOB_NAME WORKSPACE NODE_NAME GIT_BRANCH GIT_COMMIT AGENT_WORKDIR'),
    BUILD_URL: 'http://127.0.0.1:1/job/7',
  },
  CIRCLECI_BUILD: {
    ...filled('CIRCLE_JOB CIRCLE_BRANCH CIRCLE_NODE_TOTAL CIRCLE_NODE_INDEX'),
    CI: 'true',
    CIRCLECI: 'true',
    CIRCLE_BUILD_URL: 'http://127.0.0.1:1/build/7',
  },
  TEAMCITY_PIPELINE: {
    ...filled('TEAMCITY_PROJECT_NAME TEAMCITY_VERSION BUILD_NUMBER BUILD_VCS_NUMBER USER'),
    BUILD_URL: 'http://127.0.0.1:1/build/7',
  },
  DAGGER_PIPELINE: filled('CHAINLOOP_DAGGER_CLIENT'),
  CHAINLOOP_SANDBOX: filled('CHAINLOOP_SANDBOX'),
}

export function runnerScenarios() {
  return Object.entries(RUNNERS).map(([type, env]) => ({
    name: `runner ${type}`,
    storage: 'inline',
    async play({step, push, hide, root}) {
      hide(root, '<sandbox>')
      await step('init', INIT, {env})
      await push('push', [], {env})
      await step('run list', 'workflow run list')
    },
  }))
}
