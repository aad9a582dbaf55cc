import {BuiltinError} from '../../errors.ts'
import {
  formatValue,
  lookup,
  type PlainObject,
  type RegoObject,
  type Value,
} from '../../values/index.ts'
import {builtin, type BuiltinContext, type Builtins} from '../builtin.ts'
import {textOf} from './encoding/bytes.ts'
import {
  type HttpResponse,
  type Network,
  NetworkError,
  send,
  UnallowedHostError,
} from './http/exchange.ts'
import {readRequest, refuseLocalReads} from './http/options.ts'
import {tryParseJson} from './parse-json.ts'
import {tryReadYaml} from './yaml/read.ts'

const JSON_TYPE = /application\/(.+\+)?json/i
const YAML_TYPE = /application\/(x-)?yaml/i

export const http: Builtins = {
  'http.send': builtin(['object'], 'object', httpSend, {impure: true}),
}

function httpSend(options: RegoObject, context: BuiltinContext): Value {
  refuseLocalReads(options)
  const key = `http.send ${formatValue(options)}`
  const outcome = context.wait(key, (deadline) => outcomeOf(options, context, deadline))
  if (!(outcome instanceof BuiltinError)) {
    return context.cached(key, () => describeResponse(outcome, options, context))
  }
  // As a response, a refusal would let a rule that tests the status pass on every run.
  if (outcome instanceof UnallowedHostError || lookup(options, 'raise_error') !== false)
    throw outcome
  const code = `eval_http_send_${outcome instanceof NetworkError ? 'network' : 'internal'}_error`
  return {status_code: 0, error: {code, message: outcome.message}}
}

async function outcomeOf(
  options: RegoObject,
  network: Network,
  deadline: AbortSignal,
): Promise<HttpResponse | BuiltinError> {
  try {
    return await send(readRequest(options), network, deadline)
  } catch (error) {
    if (error instanceof BuiltinError) return error
    throw error
  }
}

function describeResponse(
  response: HttpResponse,
  options: RegoObject,
  context: BuiltinContext,
): PlainObject {
  const {statusCode, statusMessage, headers} = response
  context.allocate(response.body.length * 2)
  const text = textOf(response.body)
  const type = headers['content-type']?.[0] ?? ''
  let body: Value | undefined
  if (lookup(options, 'force_json_decode') || JSON_TYPE.test(type)) body = tryParseJson(text)
  else if (lookup(options, 'force_yaml_decode') || YAML_TYPE.test(type))
    body = tryReadYaml(text, context)
  return {
    status: `${statusCode} ${statusMessage}`,
    status_code: statusCode,
    headers,
    body: body ?? null,
    raw_body: text,
  }
}
