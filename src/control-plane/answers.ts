import type {Coverage} from '../model/compliance.ts'
import type {Run} from '../model/runs.ts'
import {UserError} from '../support/errors.ts'
import type {ComplianceOperations, CoverageRequest} from './compliance-operations.ts'
import type {Page} from './interface.ts'

export function notFound(message: string, next?: string): UserError {
  return new UserError({code: 'NOT_FOUND', message, next})
}

export function conflict(message: string, next?: string): UserError {
  return new UserError({code: 'CONFLICT', message, next})
}

export function runFinished({id, state, attestationDigest}: Run): UserError {
  const ending = attestationDigest ? `was pushed as ${attestationDigest}` : `has ended (${state})`
  return new UserError({
    code: 'RUN_FINISHED',
    message: `The run ${id} ${ending}.`,
    next: 'Begin another with "chainloop attestation init --replace".',
  })
}

/** Turns "not found" into undefined. */
export async function ifFound<T>(answer: Promise<T>): Promise<T | undefined> {
  try {
    return await answer
  } catch (error) {
    if (error instanceof UserError && error.code === 'NOT_FOUND') return undefined
    throw error
  }
}

export async function allPages<T>(fetchPage: (cursor?: string) => Promise<Page<T>>): Promise<T[]> {
  const items: T[] = []
  let cursor: string | undefined
  do {
    const page = await fetchPage(cursor)
    items.push(...page.items)
    cursor = page.next
  } while (cursor)
  return items
}

export async function wholeCoverage(
  plane: Pick<ComplianceOperations, 'getCoverage'>,
  request: CoverageRequest,
): Promise<Coverage> {
  const {next, ...coverage} = await plane.getCoverage(request)
  if (!next) return coverage
  const rest = await wholeCoverage(plane, {...request, cursor: next})
  return {...coverage, projects: [...coverage.projects, ...rest.projects]}
}
