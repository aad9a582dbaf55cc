import {randomUUID} from 'node:crypto'
import {Flags} from '@oclif/core'
import {outputFlag} from '../../src/cli/command.ts'
import {ConnectedCommand} from '../../src/cli/connected-command.ts'
import {tokenItem} from '../../src/control-plane/access-output.ts'
import {MAX_TOKEN_SECONDS, ROLES} from '../../src/model/access.ts'
import {parseMilliseconds} from '../../src/support/quantities.ts'
import {generateToken, hashOfToken} from '../../src/support/token.ts'
import {tokensView} from '../../src/ui/views/access.ts'
import {usageError} from '../shared/flags.ts'

export default class TokenCreate extends ConnectedCommand {
  static override summary = 'Create an API token, and show its secret once.'
  static override examples = [
    'chainloop org api-token create --name ci --project shop --expiration 90d -o token',
    'chainloop org api-token create --name sync --role editor',
  ]
  static override flags = {
    name: Flags.string({summary: 'What histories and the audit trail call it.', required: true}),
    role: Flags.option({
      summary:
        'A viewer reads; an attester only attests; an editor does both, and applies; an admin also manages tokens and settings.',
      options: ROLES,
      default: 'attester' as const,
    })(),
    project: Flags.string({summary: 'Confine an attester to this project.'}),
    expiration: Flags.string({
      summary: 'How long it lasts, as in 24h or 90d. Default: until it is revoked.',
      helpValue: 'DURATION',
    }),
    description: Flags.string({summary: 'What it is for.'}),
    output: outputFlag(['token']),
  }

  async run(): Promise<void> {
    const {name, role, project, expiration, description, output} = (await this.parse(TokenCreate))
      .flags
    const terms = {name, role, project, description, expiresInSeconds: secondsIn(expiration)}
    const secret = generateToken()
    const controlPlane = await this.controlPlane()
    const token = await controlPlane.createToken({
      id: randomUUID(),
      hash: hashOfToken(secret),
      ...terms,
    })
    // A pipe gets the bare secret. On a terminal, the next line would run into it.
    if (output === 'token') this.console.write(process.stdout.isTTY ? `${secret}\n` : secret)
    else await this.present(tokenItem(token, secret), () => tokensView([token]))
    // Outside the view, which a narrow terminal would wrap.
    if (output === 'table') this.console.write(`\nToken (shown only this once): ${secret}\n`)
    this.reportWrite(`Created a token with the role ${role}`)
  }
}

/** As in Chainloop, zero means that it does not expire. */
function secondsIn(duration: string | undefined): number | undefined {
  if (duration === undefined || /^0+(ms|[smhd])?$/.test(duration)) return undefined
  const seconds = Math.ceil((parseMilliseconds(duration) ?? 0) / 1000)
  if (seconds > 0 && seconds <= MAX_TOKEN_SECONDS) return seconds
  throw usageError(
    `--expiration "${duration}" is not a duration of at most ten years.`,
    'Write it as 30m, 24h or 90d.',
  )
}
