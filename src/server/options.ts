import type {Environment} from '../support/records.ts'
import type {Reporter} from '../support/reporter.ts'

/** What `chainloop serve` was told. Its flags are in `cli/serve-flags.ts`. */
export interface ServeOptions {
  host: string
  port: number
  /** A PostgreSQL URL, or a path with or without `sqlite:`. */
  database: string
  /** A directory, or `oci://host/repository`. */
  artifacts?: string
  caFile?: string
  env?: Environment
  organization: string
  adminToken?: string
  /** Called with a token that was made now and will never be shown again. */
  onNewToken(token: string): void
  reporter: Reporter
}
