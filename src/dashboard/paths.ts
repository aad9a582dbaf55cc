import type {SubjectRequest} from '../control-plane/compliance-operations.ts'
import {kindSlug, type ResourceId} from '../model/resources.ts'
import {path, withQuery, type Fields} from './address.ts'

/** A project's or a product's page, or with `below` one under it. */
export function subjectPath(
  {project = '', product, version}: SubjectRequest,
  fields: Fields = {},
  below = '',
): string {
  const page = product ? path`/products/${product}` : path`/projects/${project}`
  return withQuery(page + below, {version, ...fields})
}

export function evidencePath(subject: SubjectRequest, requirement: string, fields: Fields): string {
  return subjectPath(subject, fields, path`/requirements/${requirement}`)
}

export function resourcePath({kind, name}: ResourceId, fields: Fields = {}, below = ''): string {
  return withQuery(path`/resources/${kindSlug(kind)}/${name}` + below, fields)
}
