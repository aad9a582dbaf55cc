import {existsSync, readFileSync} from 'node:fs'
import {isIPv6} from 'node:net'
import {join} from 'node:path'
import {messageOf} from '../support/errors.ts'
import {isFile} from '../support/files.ts'
import type {Environment} from '../support/records.ts'
import type {Reporter} from '../support/reporter.ts'
import {textAt, valueAt} from './fields.ts'
import {getJson, withoutTrailingSlash} from './http.ts'
import type {RunnerEnvironment} from './oidc.ts'

const SERVICE_ACCOUNT = 'var/run/secrets/kubernetes.io/serviceaccount'

const LABELS = {
  TEKTON_TASKRUN_NAME: 'tekton.dev/taskRun',
  TEKTON_TASK_NAME: 'tekton.dev/task',
  TEKTON_PIPELINE_NAME: 'tekton.dev/pipeline',
  TEKTON_PIPELINERUN_NAME: 'tekton.dev/pipelineRun',
  TEKTON_PIPELINE_TASK_NAME: 'tekton.dev/pipelineTask',
}

/** Variables that a cloud provider's workload identity puts in a pod. */
const CLOUD_VARIABLES = [
  'GOOGLE_CLOUD_PROJECT',
  'AWS_WEB_IDENTITY_TOKEN_FILE',
  'AZURE_FEDERATED_TOKEN_FILE',
]

export function tektonResults(root: string): string {
  return join(root, 'tekton/results')
}

export function isTekton(root: string): boolean {
  return existsSync(tektonResults(root))
}

/** Tekton sets no variables of its own, so those that the step does not set come from its pod. */
export async function describePod(
  env: Environment,
  root: string,
  reporter: Reporter,
): Promise<Environment> {
  const namespace = env.TEKTON_NAMESPACE || readAccountFile(root, 'namespace')
  const described: Record<string, string | undefined> = {...env, TEKTON_NAMESPACE: namespace}
  if (env.TEKTON_TASKRUN_NAME) return described
  try {
    const labels = await fetchLabels(described, root)
    for (const [variable, label] of Object.entries(LABELS)) {
      described[variable] ||= textAt(labels, label)
    }
  } catch (error) {
    reporter.warn(
      `Cannot read the labels of this Tekton pod: ${messageOf(error)}. ` +
        'Let its service account get pods, or set TEKTON_TASKRUN_NAME in the step.',
    )
  }
  return described
}

export function tektonUrl(env: Environment): string | undefined {
  const {TEKTON_NAMESPACE: namespace, TEKTON_DASHBOARD_URL: dashboard} = env
  const {TEKTON_PIPELINERUN_NAME: pipelineRun, TEKTON_TASKRUN_NAME: taskRun} = env
  if (!namespace || !(pipelineRun || taskRun)) return undefined
  const run = pipelineRun ? `pipelineruns/${pipelineRun}` : `taskruns/${taskRun}`
  const base = dashboard ? `${withoutTrailingSlash(dashboard)}/#/namespaces/` : 'tekton://'
  return `${base}${namespace}/${run}`
}

export function tektonEnvironment(env: Environment): RunnerEnvironment {
  if (CLOUD_VARIABLES.some((name) => env[name])) return 'managed'
  return env.KUBERNETES_SERVICE_HOST ? 'self-hosted' : 'unknown'
}

async function fetchLabels(env: Environment, root: string): Promise<unknown> {
  const {KUBERNETES_SERVICE_HOST: host, TEKTON_NAMESPACE: namespace, HOSTNAME: pod} = env
  const token = readAccountFile(root, 'token')
  if (!host || !namespace || !pod || !token) throw new Error('it has no access to Kubernetes')
  const address = `${isIPv6(host) ? `[${host}]` : host}:${env.KUBERNETES_SERVICE_PORT || 443}`
  const answer = await getJson(`https://${address}/api/v1/namespaces/${namespace}/pods/${pod}`, {
    headers: {authorization: `Bearer ${token}`},
    certificateAuthority: readAccountFile(root, 'ca.crt'),
    isDirect: true,
  })
  return valueAt(answer, 'metadata', 'labels')
}

function readAccountFile(root: string, name: string): string | undefined {
  const path = join(root, SERVICE_ACCOUNT, name)
  return isFile(path) ? readFileSync(path, 'utf8').trim() : undefined
}
