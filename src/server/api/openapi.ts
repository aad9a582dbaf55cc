import {
  ALL_ROUTES,
  API_PREFIX,
  ARCHIVE_PATH,
  ARTIFACT_CONTENT_PATH,
  hasBody,
  OPERATION_NAMES,
  pathParameters,
  ROUTES,
  type Route,
} from '../../control-plane/routes.ts'
import {ROLES_BY_ACCESS} from '../../model/access.ts'
import {API, DOWNLOAD, UPLOAD, type OperationSpec} from './operations.ts'
import {EXPORT, IMPORT} from './archive.ts'
import {NAMED_TYPES, ref} from './types.ts'
import {list, oneOf, open, type JsonSchema} from './json-schema.ts'

const BYTES = {content: {'application/octet-stream': {}}}
const FAILURE = {
  description:
    'What went wrong: 400 or 422 bad input, 401 token, 404 not found, 409 conflict, 413 too large, 429 too many.',
  ...json(open({problems: list(ref('Problem'))})),
}

export function openApiDocument(): object {
  const paths: Record<string, Record<string, object>> = {
    '/healthz': {
      get: {
        operationId: 'getHealth',
        summary: 'Whether the server is up',
        security: [],
        responses: {200: {description: 'It is.', ...json(open({status: oneOf(['ok'])}))}},
      },
    },
  }
  function add({method, path}: Pick<Route, 'method' | 'path'>, operation: object): void {
    const template = API_PREFIX + path.replace(/:(\w+)/g, '{$1}')
    paths[template] = {...paths[template], [method.toLowerCase()]: operation}
  }

  for (const name of OPERATION_NAMES) {
    add(ROUTES[name], describe(name, API[name], ROUTES[name].path, hasBody(ROUTES[name])))
  }
  const path = ARTIFACT_CONTENT_PATH
  add(
    {method: 'PUT', path},
    {...describe('uploadArtifact', UPLOAD, path, false), requestBody: BYTES},
  )
  const responses = {200: {description: 'The bytes.', ...BYTES}, default: FAILURE}
  add({method: 'GET', path}, {...describe('downloadArtifact', DOWNLOAD, path, false), responses})
  const tar = {content: {'application/x-tar': {}}}
  add(
    {method: 'PUT', path: ARCHIVE_PATH},
    {...describe('importOrganization', IMPORT, ARCHIVE_PATH, false), requestBody: tar},
  )
  add(
    {method: 'GET', path: ARCHIVE_PATH},
    {
      ...describe('exportOrganization', EXPORT, ARCHIVE_PATH, false),
      responses: {200: {description: 'The archive.', ...tar}, default: FAILURE},
    },
  )

  return {
    openapi: '3.1.0',
    info: {title: 'chainloop control plane', version: '1'},
    security: [{token: []}],
    paths,
    components: {securitySchemes: {token: {type: 'http', scheme: 'bearer'}}, schemas: NAMED_TYPES},
  }
}

function describe(
  operationId: string,
  spec: OperationSpec,
  path: string,
  withBody: boolean,
): object {
  const {properties, required} = spec.request
  const inPath = pathParameters(path)
  const others = Object.keys(properties).filter((name) => !inPath.includes(name))
  const parameter = (name: string): object => ({
    name,
    in: inPath.includes(name) ? 'path' : 'query',
    required: required.includes(name),
    schema: properties[name],
  })
  const body = {
    ...spec.request,
    properties: Object.fromEntries(others.map((name) => [name, properties[name]])),
    required: required.filter((name) => others.includes(name)),
  }
  return {
    operationId,
    summary: spec.summary,
    description: rolesOf(ALL_ROUTES[operationId] as Route),
    parameters: [...inPath, ...(withBody ? [] : others)].map(parameter),
    requestBody: withBody ? {required: true, ...json(body)} : undefined,
    responses: {200: {description: 'Done.', ...json(spec.response)}, default: FAILURE},
  }
}

function rolesOf({access}: Route): string {
  const roles = ROLES_BY_ACCESS[access].join(', ')
  return roles ? `Roles: ${roles}.` : 'For the instance token only.'
}

function json(schema: JsonSchema): object {
  return {content: {'application/json': {schema}}}
}
