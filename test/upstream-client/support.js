import {connect} from '../../src/client/connect.ts'
import {resolveTarget} from '../../src/config/target.ts'
import {onCleanUp, sandbox} from '../support/sandbox.js'
import {API_TOKEN} from './fake-server.js'

/** The client in this process, with what it has `said`. `values` are its settings. */
export async function clientOf({address}, {env = {}, cwd = sandbox().dir, ...values} = {}) {
  const said = []
  const say = (message) => said.push(message)
  const settings = {controlPlane: address, token: API_TOKEN, insecure: true, ...values}
  const client = await connect(resolveTarget(settings, env), {
    cwd,
    reporter: {info: say, warn: say},
  })
  onCleanUp(() => client.close())
  return {...client, said}
}

/** The code of the error that `answer` fails with, and its messages and next steps as one text. */
export async function failureOf(answer) {
  const error = await answer.then(
    () => new Error('It succeeded.'),
    (thrown) => thrown,
  )
  if (!error.problems) throw error
  const lines = error.problems.map(({message, next = ''}) => `${message} ${next}`.trim())
  return {code: error.code, text: lines.join('\n')}
}

export const failure = (code, pattern) => ({code, text: expect.stringMatching(pattern)})
