import {tallied} from '../../compliance/scorecard.ts'
import type {ComplianceStatus, FrameworkStatus, RequirementStatus} from '../../model/compliance.ts'
import * as content from './content.ts'
import {STYLE} from './html-style.ts'
import {Markup, markup} from './html-text.ts'

type Cell = Markup | string

/** One file that runs nothing and loads nothing. */
export function htmlReport(status: ComplianceStatus): string {
  const title = content.titleOf(status)
  const facts = content.factsOf(status).map(([label, value]) => {
    const shown = label === 'Result' ? badge(status.compliant ? 'PASS' : 'FAIL', value) : value
    return markup`<dt>${label}</dt><dd>${shown}</dd>`
  })
  const commands = content.CHECKING.map(([what, how]) => markup`${what}: <code>${how}</code>`)
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<h1>${title}</h1>
<dl>${facts}</dl>
${status.gaps.length > 0 && markup`<h2>Gaps</h2>${list(status.gaps)}`}
<h2>Exceptions and overrides</h2>
${adjustments(status)}
${status.frameworks.map(framework)}
<h2>Reading this report</h2>
<p>${content.READING_NOTE}</p>
${list(commands)}
</body>
</html>
`.source
}

function adjustments(status: ComplianceStatus): Markup {
  const rows = content
    .adjustmentsOf(status)
    .map(({requirement, type, reason, expires, grantedIn, evidenceSays}) => [
      markup`${requirement.name}<br><span class="quiet">${content.holderOf(requirement)}</span>`,
      markup`${type}<br><span class="quiet">in ${grantedIn}</span>`,
      reason,
      markup`<span class="status">${expires}</span>`,
      evidenceSays,
    ])
  const header = ['Requirement', 'Type', 'Reason', 'Expires', 'Evidence alone']
  return table(header, rows) ?? markup`<p>None is in force.</p>`
}

function framework(status: FrameworkStatus, position: number): Markup {
  const {name, displayName = name, description, requirements, leftOut} = status
  const anchor = (index: number): string => `requirement-${position}-${index}`
  const rows = requirements.map((one, index) => [
    one.section.join(' / '),
    markup`<a href="#${anchor(index)}">${one.displayName ?? one.name}</a>`,
    content.holderOf(one),
    badge(one.status, content.statusText(one)),
  ])
  const omitted = leftOut.map((one) => `${one.name}: ${one.reason}`)
  return markup`<section>
<h2>${displayName}</h2>
${description && markup`<p>${description}</p>`}
<p>${badge(status.compliant ? 'PASS' : 'FAIL', content.resultOf(tallied(status)))} ${content.scoreText(status)}</p>
<p class="quiet"><code>${content.definitionOf(status)}</code></p>
${table(['Section', 'Requirement', 'For', 'Status'], rows)}
${omitted.length > 0 && markup`<p>Not evaluated:</p>${list(omitted)}`}
${requirements.map((one, index) => requirement(one, anchor(index)))}
</section>
`
}

function requirement(status: RequirementStatus, anchor: string): Markup {
  const {name, displayName = name, description, reason} = status
  const rows = content.evidenceOf(status).map((one) => {
    const results = one.rows.map(({outcome, source, time, digest, notes}) => {
      const facts = [outcome, source, time].filter(Boolean).join(', ')
      const cited = digest && markup`<br><code>${digest}</code>`
      return markup`<div>${facts}${cited}${list(notes)}</div>`
    })
    return [one.check, badge(one.status), markup`${results}`]
  })
  return markup`<article id="${anchor}">
<h3>${displayName} ${badge(status.status, content.statusText(status))}</h3>
<p class="quiet">${name}, for ${content.holderOf(status)}${description && `. ${description}`}</p>
<p>${reason}</p>
${table(['Check', 'Status', 'Evidence'], rows)}
</article>
`
}

function badge(status: string, label = status): Markup {
  return markup`<span class="status ${status}">${label}</span>`
}

function list(items: Cell[]): Markup | undefined {
  if (items.length === 0) return undefined
  return markup`<ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`
}

function table(header: string[], rows: Cell[][]): Markup | undefined {
  if (rows.length === 0) return undefined
  const head = header.map((name) => markup`<th>${name}</th>`)
  const body = rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`)
  return markup`<table><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table>`
}
