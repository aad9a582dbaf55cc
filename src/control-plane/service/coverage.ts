import {coverageByContracts, coverageOfProject} from '../../compliance/coverage.ts'
import {scopeOf} from '../../compliance/requirement.ts'
import type {Coverage, ProjectCoverage} from '../../model/compliance.ts'
import type {Plan} from '../../model/plan.ts'
import type {Requirement} from '../../model/resources.ts'
import {planContract} from '../../policy/plan.ts'
import {openSubmission} from '../../resources/submission.ts'
import {findProjects} from '../../store/projects.ts'
import {findWorkflows} from '../../store/workflows.ts'
import {firstPage} from '../../support/pages.ts'
import {groupBy} from '../../support/records.ts'
import type {CoverageRequest} from '../compliance-operations.ts'
import type {Context} from './context.ts'
import {allReleases, momentOf, type Moment} from './moment.ts'
import {askingFor, requireResource} from './subjects.ts'

export async function getCoverage(
  context: Context,
  request: CoverageRequest,
): Promise<Coverage & {next?: string}> {
  const {proposed, coverage, assigned, product, cursor = '', limit = 1000} = request
  const moment = await momentOf(context, undefined, proposed && openSubmission(proposed))
  const {resource: requirement} = await requireResource(moment, 'Requirement', request.requirement)
  if (product !== undefined) await requireResource(moment, 'Product', product)

  const workflows = await findWorkflows(context)
  const plans = await plansOf(new Set(workflows.map(({contractName}) => contractName)), moment)
  const policies = await coverageByContracts(requirement, plans, moment)
  const workflowsOf = groupBy(workflows, ({project}) => project)
  const releases = await allReleases(moment)
  const asking = await askingFor(requirement.metadata.name, releases, moment)

  // A project that only a product names is the plainest gap of all.
  const planned = releases.flatMap(({version}) => version.projects ?? [])
  const names = new Set([...(await findProjects(context)), ...planned].map(({name}) => name))
  const remaining = [...names].filter((name) => name > cursor).sort()
  const projects = remaining.map((project): ProjectCoverage => {
    const holding = releases.filter(({version}) =>
      version.projects?.some(({name}) => name === project),
    )
    const contracts = (workflowsOf.get(project) ?? []).map(({contractName}) => contractName)
    return {
      project,
      assigned: holding.some((release) => asking.includes(release)),
      products: [...new Set(holding.map((release) => release.product))],
      ...coverageOfProject(policies, contracts),
    }
  })
  const matching = projects
    .filter((one) => coverage === undefined || one.coverage === coverage)
    .filter((one) => assigned === undefined || one.assigned === assigned)
    .filter((one) => product === undefined || one.products.includes(product))
  const {items, next} = firstPage(matching, limit, ({project}) => project)
  return {
    requirement: requirement.metadata.name,
    projects: items,
    warnings: warningsAbout(requirement),
    next,
  }
}

/** A workflow whose contract has been deleted covers nothing. */
async function plansOf(contracts: Set<string>, {library}: Moment): Promise<Map<string, Plan>> {
  const plans = new Map<string, Plan>()
  for (const name of contracts) {
    const entry = await library.find('Contract', name)
    if (entry) plans.set(name, (await planContract(entry.resource, entry.origins, library)).plan)
  }
  return plans
}

function warningsAbout(requirement: Requirement): string[] {
  const {metadata, spec} = requirement
  const notes = [
    !spec.policies?.length && 'has no policies, so no contract can cover it',
    spec.active === false && 'is inactive, so it is not evaluated',
    scopeOf(requirement) === 'PRODUCT' && 'has product scope, so only manual proofs count',
  ]
  return notes.flatMap((note) => (note ? [`requirement/${metadata.name} ${note}.`] : []))
}
