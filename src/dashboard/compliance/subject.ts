import type {SubjectRequest} from '../../control-plane/compliance-operations.ts'
import type {ComplianceStatus, FrameworkStatus} from '../../model/compliance.ts'
import type {Fields} from '../address.ts'
import type {Crumb, Visit} from '../page.ts'

/** A project version or a product version, as an address asks about it. */
export interface Subject {
  /** Without a version, it follows the latest. */
  asked: SubjectRequest
  at?: string
  status: ComplianceStatus
  /** The framework that the address names. */
  framework?: FrameworkStatus
  /** The status by that framework alone, when no product attaches it. */
  trial?: ComplianceStatus
}

export function askedBy({params, address}: Visit<string>): SubjectRequest {
  return {project: params.project, product: params.product, version: address.text('version')}
}

/** An attached framework is taken from the whole status, because a product may pin its revision. */
export async function loadSubject(visit: Visit<string>): Promise<Subject> {
  const {plane, address} = visit
  const [asked, at, name] = [askedBy(visit), address.text('at'), address.text('framework')]
  const status = await plane.getCompliance({...asked, at})
  const named = status.frameworks.filter((one) => one.name === name)
  const framework = named.find(({digest}) => digest === address.text('digest')) ?? named[0]
  if (framework || !name) return {asked, at, status, framework}
  const trial = await plane.getCompliance({...asked, at, framework: name})
  return {asked, at, status, framework: trial.frameworks[0], trial}
}

/** What a link must carry to stay at this moment and, if given, in this framework. */
export function fieldsOf({status, at}: Subject, framework?: FrameworkStatus): Fields {
  const namesakes = status.frameworks.filter(({name}) => name === framework?.name)
  return {
    at,
    framework: framework?.name,
    digest: namesakes.length > 1 ? framework?.digest : undefined,
  }
}

export function listCrumb({product}: SubjectRequest): Crumb {
  return product ? {label: 'Products', to: '/products'} : {label: 'Projects', to: '/projects'}
}
