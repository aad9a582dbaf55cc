import {Ajv, type ValidateFunction} from 'ajv'
import type {FastifyRequest} from 'fastify'
import {UserError} from '../../support/errors.ts'
import {isRecord} from '../../support/records.ts'
import type {OperationSpec} from './operations.ts'

const MAX_DEPTH = 128

/** Gathers a request's fields from its path and its query or body, and checks them. */
export class RequestReader {
  private readonly forBodies = new Ajv({allowUnionTypes: true})
  /** In a URL every value is text, so there it is converted. */
  private readonly forQueries = new Ajv({allowUnionTypes: true, coerceTypes: 'array'})

  /** Compiles the check now, so that the first request does not wait for it. */
  prepare(spec: OperationSpec, from: 'body' | 'query'): ValidateFunction {
    return (from === 'body' ? this.forBodies : this.forQueries).compile(spec.request)
  }

  read(request: FastifyRequest, spec: OperationSpec, from: 'body' | 'query'): object {
    const given = request[from]
    if (!isRecord(given)) throw invalid('the body must be a JSON object')
    // `?dryRun=true` beside a body would otherwise be passed over, and the write carried out.
    if (from === 'body' && Object.keys(request.query as object).length > 0) {
      throw invalid('this route takes its fields in the body, not in the query')
    }
    if (isTooDeep(given, MAX_DEPTH)) throw invalid(`it is nested deeper than ${MAX_DEPTH} levels`)
    const fields = {...given, ...(request.params as object)}
    const validate = this.prepare(spec, from)
    if (validate(fields)) return fields
    const {instancePath = '', message, params} = validate.errors?.[0] ?? {}
    const unknown = params?.additionalProperty ? ` ("${String(params.additionalProperty)}")` : ''
    throw invalid(`${instancePath.slice(1) || 'it'} ${message}${unknown}`)
  }
}

function isTooDeep(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false
  return levels === 0 || Object.values(value).some((member) => isTooDeep(member, levels - 1))
}

function invalid(reason: string): UserError {
  return new UserError({code: 'INVALID_REQUEST', message: `The request is not valid: ${reason}.`})
}
