import {tallied} from '../../compliance/scorecard.ts'
import type {ComplianceStatus, FrameworkStatus, RequirementStatus} from '../../model/compliance.ts'
import * as content from './content.ts'
import {markdownCode, markdownTable, markdownText as text} from './markdown-text.ts'

export function markdownReport(status: ComplianceStatus): string {
  const blocks = [
    `# ${text(content.titleOf(status))}`,
    list(content.factsOf(status).map(([label, value]) => `**${label}:** ${text(value)}`)),
    ...section('## Gaps', list(status.gaps.map(text))),
    '## Exceptions and overrides',
    adjustments(status),
    ...status.frameworks.flatMap(framework),
    '## Reading this report',
    content.READING_NOTE,
    list(content.CHECKING.map(([what, command]) => `${what}: ${markdownCode(command)}`)),
  ]
  return `${blocks.filter(Boolean).join('\n\n')}\n`
}

function adjustments(status: ComplianceStatus): string {
  const rows = content
    .adjustmentsOf(status)
    .map(({requirement, type, reason, expires, grantedIn, evidenceSays}) => [
      requirement.name,
      content.holderOf(requirement),
      type,
      reason,
      expires,
      grantedIn,
      evidenceSays,
    ])
  const header = ['Requirement', 'For', 'Type', 'Reason', 'Expires', 'Given in', 'Evidence alone']
  return table(header, rows) || 'None is in force.'
}

function framework(status: FrameworkStatus): string[] {
  const {name, displayName = name, description = '', requirements, leftOut} = status
  const rows = requirements.map((one) => [
    one.section.join(' / '),
    one.name,
    content.holderOf(one),
    content.statusText(one),
  ])
  return [
    `## ${text(displayName)}`,
    text(description),
    `**${content.resultOf(tallied(status))}**, ${content.scoreText(status)}. ${text(content.definitionOf(status))}`,
    table(['Section', 'Requirement', 'For', 'Status'], rows),
    ...section('Not evaluated:', list(leftOut.map((one) => text(`${one.name}: ${one.reason}`)))),
    ...requirements.flatMap(requirement),
  ]
}

function requirement(status: RequirementStatus): string[] {
  const {name, displayName, description = '', reason} = status
  const title = displayName ? `${displayName} (${name})` : name
  const evidence = content.evidenceOf(status).map((one) => {
    const results = one.rows.map(({outcome, source, time, digest, notes}) => {
      const facts = [outcome, source, time].filter(Boolean).join(', ')
      const inner = [...(digest ? [markdownCode(digest)] : []), ...notes.map(text)]
      return [text(facts), ...inner].join('\n    - ')
    })
    return [text(`${one.check} is ${one.status}`), ...results].join('\n  - ')
  })
  return [
    `### ${text(`${title}, for ${content.holderOf(status)}`)}`,
    text(description),
    `**${content.statusText(status)}**: ${text(reason)}`,
    list(evidence),
  ]
}

function section(title: string, body: string): string[] {
  return body ? [title, body] : []
}

function list(items: string[]): string {
  return items.map((item) => `- ${item}`).join('\n')
}

function table(header: string[], rows: string[][]): string {
  if (rows.length === 0) return ''
  const cells = rows.map((row) => row.map(text))
  return markdownTable(header, cells)
}
