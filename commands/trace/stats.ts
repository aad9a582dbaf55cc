import {Flags} from '@oclif/core'
import {DEFAULT_PERIOD_DAYS} from '../../src/model/session-stats.ts'
import {UserError} from '../../src/support/errors.ts'
import {statsView} from '../../src/ui/views/trace-stats.ts'
import {TraceCommand} from './trace-command.ts'

const DAYS_IN = {d: 1, w: 7, y: 365}

export default class Stats extends TraceCommand {
  static override summary = "Sum up the organization's AI coding sessions, as the dashboard does."
  static override examples = [
    '<%= config.bin %> trace stats --period 7d',
    '<%= config.bin %> trace stats --period 90d --until 2026-10-01 -o json',
  ]
  static override flags = {
    period: Flags.string({
      summary: 'Days, weeks or years, such as 30d, 2w or 1y.',
      default: `${DEFAULT_PERIOD_DAYS}d`,
      helpValue: 'LENGTH',
    }),
    until: Flags.string({
      summary: 'The end of the period: a date or an ISO 8601 time. Default: now.',
      helpValue: 'TIME',
    }),
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(Stats)
    const days = daysIn(flags.period)
    const controlPlane = await this.session.controlPlane()
    const stats = await controlPlane.getSessionStats({days, until: flags.until})
    await this.present(stats, () => statsView(stats))
  }
}

function daysIn(period: string): number {
  const [, count, unit] = /^(\d{1,4})([dwy])$/.exec(period) ?? []
  if (unit) return Number(count) * DAYS_IN[unit as keyof typeof DAYS_IN]
  throw new UserError({
    code: 'INVALID_FLAG',
    message: `"${period}" is not a period.`,
    next: 'Give days, weeks or years, such as 30d, 2w or 1y.',
  })
}
