import {Flags} from '@oclif/core'
import {ConnectedCommand} from '../../src/cli/connected-command.ts'
import {parseMilliseconds} from '../../src/support/quantities.ts'
import {auditView} from '../../src/ui/views/access.ts'
import {limitFlag, nextFlag} from '../shared/flags.ts'

export default class AuditList extends ConnectedCommand {
  static override summary = 'Show who changed what, and when, newest first.'
  static override description = 'Only an admin is shown the entries about tokens.'
  static override examples = [
    'chainloop audit list --subject contract/release',
    'chainloop audit list --actor token:sync --action resource --since 7d',
  ]
  static override flags = {
    actor: Flags.string({summary: "Only this actor's, as in token:ci."}),
    action: Flags.string({summary: 'Only this action (token.create), or group of them (token).'}),
    subject: Flags.string({summary: 'Only those about this, as in contract/release.'}),
    since: Flags.string({
      summary: 'From this date or time, or from this long ago (24h, 7d).',
      helpValue: 'TIME',
    }),
    until: Flags.string({
      summary: 'Up to this time, or to the end of this date.',
      helpValue: 'TIME',
    }),
    limit: limitFlag(50),
    next: nextFlag,
  }

  async run(): Promise<void> {
    const {flags} = await this.parse(AuditList)
    const {actor, action, subject, limit, next: cursor} = flags
    const period = {since: timeIn(flags.since), until: timeIn(flags.until)}
    const controlPlane = await this.controlPlane()
    const request = {actor, action, subject, ...period, limit, cursor}
    const {items, next} = await controlPlane.listAuditEntries(request)
    await this.present(items, () => auditView(items))
    if (next) this.console.info(`Next page: --next ${next}`)
  }
}

/** A duration counts back from now. The control plane reads anything else. */
function timeIn(text: string | undefined): string | undefined {
  const ago = text === undefined ? undefined : parseMilliseconds(text)
  return ago === undefined ? text : new Date(Math.max(0, Date.now() - ago)).toISOString()
}
