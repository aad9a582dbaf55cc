import type {PeriodFigures, SessionStats, Spending} from '../../model/session-stats.ts'
import {plural} from '../../support/text.ts'
import {amountText, changeText, dollarText, percentText, totalText} from '../../trace/figures.ts'
import {timeText, toned, type View} from '../view.ts'

type Row = [label: string, text: (of: PeriodFigures) => string, keyof SessionStats['change'] | null]

const ROWS: Row[] = [
  ['Total sessions', ({sessions}) => amountText(sessions), 'sessions'],
  ['  that failed a policy', ({failedSessions}) => amountText(failedSessions), null],
  ['  not judged', ({unjudgedSessions}) => amountText(unjudgedSessions), null],
  ['Active users', usersText, 'activeUsers'],
  ['AI-assisted PRs', assistedText, 'assistedPullRequests'],
  ['  seen merged', ({pullRequests}) => amountText(pullRequests.assistedMerged), null],
  ['AI-authored code', ({lines}) => percentText(lines.aiShare), 'aiShare'],
  ['  AI lines', ({lines}) => amountText(lines.ai), null],
  ['  human lines', ({lines}) => amountText(lines.human), null],
  ['Tokens', ({tokens}) => totalText(tokens, amountText), null],
  ['Estimated cost', ({costUsd}) => totalText(costUsd, dollarText), null],
]

export function statsView({current, previous, change, topUsers, models}: SessionStats): View {
  const figures = ROWS.map(([label, text, figure]) => {
    const size = figure && change[figure]
    const sign = size ? (size > 0 ? '+' : '-') : ''
    return [label, text(current), text(previous), figure ? sign + sizeText(figure, size) : '']
  })
  const users = topUsers.map((one) => [
    one.user,
    amountText(one.sessions),
    amountText(one.aiLines),
    ...spendingCells(one),
  ])
  const byModel = models.map((one) => [
    one.model ?? toned('dim', 'unknown'),
    amountText(one.sessions),
    percentText(one.share),
    ...spendingCells(one),
  ])
  const tables = [
    {
      title: `AI coding, ${timeText(current.since)} to ${timeText(current.until)}`,
      header: ['Figure', 'This period', 'The one before', 'Change'],
      sections: [figures],
    },
    {
      title: 'Top users',
      header: ['User', 'Sessions', 'AI lines', 'Tokens', 'Cost'],
      sections: [users],
    },
    {
      title: 'Models',
      header: ['Model', 'Sessions', 'Share', 'Tokens', 'Cost'],
      sections: [byModel],
    },
  ]
  const notes = gapsIn(current)
  return [
    ...tables.filter(({sections}) => sections[0]?.length),
    ...(notes.length > 0 ? [{lines: notes}] : []),
  ]
}

function sizeText(figure: keyof SessionStats['change'], size: number | null): string {
  if (size === null) return 'n/a'
  return size === 0 ? 'none' : changeText(figure, size)
}

function usersText({users}: PeriodFigures): string {
  return users.active === 0 && users.unknownSessions > 0 ? 'unknown' : amountText(users.active)
}

function assistedText({pullRequests: {assisted, known, share}}: PeriodFigures): string {
  if (known === 0) return 'no PR known'
  return `${amountText(assisted)} of ${amountText(known)} (${percentText(share)})`
}

function spendingCells({tokens, costUsd}: Spending): string[] {
  return [totalText(tokens, amountText), totalText(costUsd, dollarText)]
}

function gapsIn({users, lines, costUsd}: PeriodFigures): string[] {
  const gaps = [
    ['user is', users.unknownSessions],
    ['lines are', lines.unknownSessions],
    ['cost is', costUsd.unknownSessions],
  ] as const
  return gaps
    .filter(([, count]) => count > 0)
    .map(([what, count]) => `The ${what} unknown for ${plural(count, 'session')}.`)
}
