import {reservationOf, tallied} from '../../compliance/scorecard.ts'
import type {
  Check,
  ComplianceStatus,
  FrameworkStatus,
  RequirementStatus,
  Status,
} from '../../model/compliance.ts'
import type {Problem} from '../../support/errors.ts'
import {plural} from '../../support/text.ts'
import {timeText, toned, type Span, type Tone, type View} from '../view.ts'
import {drawTree, type TreeNode} from './framework.ts'
import {scoreText} from '../reports/content.ts'

const TONES: Record<Status, Tone> = {
  PASS: 'good',
  FAIL: 'bad',
  EXPIRED: 'bad',
  PARTIAL: 'warn',
  GRACE_PERIOD: 'warn',
  NOT_AVAILABLE: 'dim',
  EXCEPTION: 'accent',
}

const MOST_VIOLATIONS_SHOWN = 3

export function complianceView(status: ComplianceStatus): View {
  const tables = status.frameworks.flatMap((framework) => {
    const rows = framework.requirements.map((requirement) => [
      requirement.name,
      ...(status.product ? [placeOf(requirement)] : []),
      statusSpan(requirement.status),
      requirement.reason,
    ])
    const header = ['Requirement', ...(status.product ? ['Project'] : []), 'Status', 'Reason']
    const title = `${framework.name}: ${scoreText(framework)}`
    return rows.length > 0 ? [{title, header, sections: [rows]}] : []
  })
  return [...tables, summaryOf(status)]
}

export function frameworkStatusView(status: ComplianceStatus): View {
  const trees = status.frameworks.map((framework) => treeOf(framework, Boolean(status.product)))
  return [...trees.flatMap(drawTree), summaryOf(status)]
}

export function gateProblem(status: ComplianceStatus): Problem {
  const unmet = status.frameworks.reduce((count, {total, met}) => count + total - met, 0)
  const causes = unmet > 0 ? [`It does not meet ${plural(unmet, 'requirement')}.`] : []
  const why = [...causes, ...status.gaps].join(' ') || 'No requirement applies to it.'
  return {code: 'GATE_FAILED', message: `${subjectOf(status)} does not comply. ${why}`}
}

function summaryOf(status: ComplianceStatus): View[number] {
  return {
    lines: [
      `Score: ${scoreText(status)}`,
      [`${subjectOf(status)} `, verdictOf(status), toned('dim', ` (${timeText(status.at)})`)],
      ...status.gaps.map((gap) => toned('warn', gap)),
    ],
  }
}

function verdictOf(status: ComplianceStatus): Span {
  const reservation = reservationOf(tallied(status))
  if (reservation) return toned('warn', `complies ${reservation}`)
  return status.compliant ? toned('good', 'complies') : toned('bad', 'does not comply')
}

function treeOf(framework: FrameworkStatus, showsProjects: boolean): TreeNode {
  const root: TreeNode = {label: [toned('strong', framework.displayName ?? framework.name)]}
  const sections = new Map([['[]', root]])

  function add(path: string[], node: TreeNode): void {
    let parent = sections.get(JSON.stringify(path))
    if (!parent) {
      parent = {label: [toned('strong', path.at(-1) ?? '')]}
      sections.set(JSON.stringify(path), parent)
      add(path.slice(0, -1), parent)
    }
    parent.children = [...(parent.children ?? []), node]
  }
  for (const requirement of framework.requirements) {
    add(requirement.section, requirementNode(requirement, showsProjects))
  }
  for (const {name, section, reason} of framework.leftOut) {
    add(section, {label: [toned('dim', `${name} (not evaluated: ${reason})`)]})
  }
  return root
}

function requirementNode(requirement: RequirementStatus, showsProject: boolean): TreeNode {
  const {name, displayName, status, reason, checks} = requirement
  const saysMore = checks.length === 0 || !checks.some((check) => reason.endsWith(check.reason))
  return {
    label: [
      statusSpan(status),
      ` ${name}`,
      showsProject ? ` (${placeOf(requirement)})` : '',
      toned('dim', displayName ? `  ${displayName}` : ''),
    ],
    children: [...(saysMore ? [{label: [reason]}] : []), ...checks.map(checkNode)],
  }
}

function checkNode({status, reason, optional, evaluations = [], proof}: Check): TreeNode {
  const failures = evaluations.filter(({outcome}) => outcome === 'failed')
  const evidence = failures.map(({workflow, attestationDigest, violations}): TreeNode => {
    const hidden = violations.length - MOST_VIOLATIONS_SHOWN
    const lines = [
      ...violations.slice(0, MOST_VIOLATIONS_SHOWN),
      ...(hidden > 0 ? [`and ${hidden} more, which -o json lists`] : []),
    ]
    return {
      label: [toned('dim', `${workflow} ${attestationDigest}`)],
      children: lines.map((line) => ({label: [line]})),
    }
  })
  return {
    label: [statusSpan(status), ` ${reason}`, optional ? ' (optional)' : ''],
    children: proof ? [{label: [toned('dim', `${proof.fileName} ${proof.digest}`)]}] : evidence,
  }
}

function statusSpan(status: Status): Span {
  return toned(TONES[status], status)
}

function subjectOf({project, product, version}: ComplianceStatus): string {
  return `${project ?? product} ${version}`
}

function placeOf({project, version}: RequirementStatus): string {
  return [project ?? 'the product', version].filter(Boolean).join(' ')
}
