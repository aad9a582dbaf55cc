import {discoverIn, statusesIn} from '../attestation/judge.ts'
import type {Session} from '../attestation/session.ts'
import {MATERIAL_NAME} from '../model/material.ts'
import type {Arguments, FindingType, MaterialKindName} from '../model/resources.ts'
import {evaluatePolicy, type PolicyResult} from '../policy/evaluate.ts'
import {UserError} from '../support/errors.ts'
import {argumentsFor, undeclaredInputs} from './arguments.ts'
import {loadPolicy} from './load-policy.ts'
import {noBranch, subjectOfMaterial, withAnnotations} from './subject.ts'

export interface EvalRequest {
  policy: string
  material: string
  kind?: MaterialKindName
  strict: boolean
  inputs: Arguments
  annotations: Record<string, string>
  allowedHosts: string[]
  project?: string
  projectVersion?: string
  debug: boolean
  print(line: string): void
}

/** Chainloop's JSON. */
export interface EvalOutput {
  result: {violations: string[]; findings?: object[]; skip_reasons: string[]; skipped: boolean}
  debug_info?: {inputs: unknown[]; raw_results: unknown[]}
}

export async function evalPolicy(
  session: Session,
  request: EvalRequest,
): Promise<{output: EvalOutput; result: PolicyResult}> {
  const {cwd, env, reporter} = session
  const {material: value, kind, strict, allowedHosts, print} = request
  const pinned = await loadPolicy(request.policy, session)
  const policy = pinned.resource
  for (const {message, next} of undeclaredInputs(policy, Object.keys(request.inputs))) {
    reporter.warn(`${message} ${next}`)
  }
  const values = argumentsFor(policy, request.inputs, 'Pass it as --input NAME=VALUE.')

  const read = await subjectOfMaterial(policy, {value, kind, strict, cwd, env, reporter})
  const isDetected = !kind && read.metadata.annotations
  const name = isDetected && {[MATERIAL_NAME]: 'auto-detected-material'}
  const subject = withAnnotations(read, {...name, ...request.annotations})
  if (request.project) subject.metadata.project_name = request.project
  if (request.projectVersion) subject.metadata.project_version_name = request.projectVersion

  const discover = discoverIn(session.controlPlane)
  const result = await evaluatePolicy(pinned, values, subject, {
    allowedHosts,
    discover,
    requirementStatuses: statusesIn(session.controlPlane),
    print,
    showsRules: request.debug,
  })
  if (result.ignored) {
    const next = 'The policy ran, and its "ignore" rule was true.'
    throw new UserError({...noBranch(policy, `kind ${subject.kind}`), next})
  }
  const output: EvalOutput = {result: summarize(result, policy.metadata.finding_type)}
  if (request.debug) {
    output.debug_info = {
      inputs: [result.input],
      raw_results: result.scriptResults.map(({rules}) => rules),
    }
  }
  return {output, result}
}

function summarize(result: PolicyResult, type: FindingType | undefined): EvalOutput['result'] {
  const findings = result.violations.flatMap(({finding, suppress}) =>
    finding && type ? [{[type.toLowerCase()]: finding, suppress}] : [],
  )
  return {
    violations: result.violations.map(({message}) => message),
    findings: findings.length > 0 ? findings : undefined,
    skip_reasons: result.skipReasons,
    skipped: result.skipped,
  }
}
