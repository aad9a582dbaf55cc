import type {Contract} from '../model/resources.ts'
import {renderResources} from '../resources/render.ts'
import {compareText} from '../support/records.ts'
import type {StoredResource} from './interface.ts'

// These are the shapes that Chainloop's `workflow contract` commands print.

/** Newest first. */
export function contractItems(contracts: StoredResource[]): object[] {
  const age = ({createdAt = ''}: StoredResource): string => createdAt
  return contracts.toSorted((left, right) => compareText(age(right), age(left))).map(contractItem)
}

/** `stored` is the latest revision. */
export function contractItem(stored: StoredResource): object {
  const workflows = stored.workflows?.length ? stored.workflows : undefined
  return {
    name: stored.name,
    description: stored.resource.metadata.description,
    id: stored.id,
    latestRevision: stored.latestRevision,
    latestRevisionCreatedAt: stored.revisionCreatedAt,
    createdAt: stored.createdAt,
    workflows: workflows?.map(({name}) => name),
    workflowRefs: workflows?.map(({id, name, project}) => ({
      id,
      name,
      projectName: project,
    })),
    scope: stored.project ? `project/${stored.project}` : 'global',
  }
}

export function contractRevision({
  resource,
  revision,
  digest,
  revisionCreatedAt,
}: StoredResource): object {
  const {envAllowList, policyGroups, ...spec} = (resource as Contract).spec
  return {
    id: digest,
    revision,
    description: resource.metadata.description ?? '',
    createdAt: revisionCreatedAt,
    bodyV1: {
      schema_version: 'v1',
      ...spec,
      env_allow_list: envAllowList,
      policy_groups: policyGroups,
    },
    rawBody: {body: renderResources([resource]), format: 'FORMAT_YAML'},
  }
}
