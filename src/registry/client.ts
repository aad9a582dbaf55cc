import {codeOf, messageOf, UserError} from '../support/errors.ts'
import {parseOrUndefined, textAt, valueAt} from '../support/fields.ts'
import type {Credentials} from './credentials.ts'
import {type Answer, ask, isRepeatable, mayGoOn, type PlainRule, type Question} from './http.ts'
import type {Reference} from './reference.ts'

/** How a server that speaks plain HTTP fails a TLS handshake. A bad certificate is not among them. */
const NOT_TLS = /^(EPROTO|ERR_SSL_|ECONNREFUSED|ECONNRESET)/
/** What the token specification assumes when a service does not say. */
const DEFAULT_TOKEN_SECONDS = 60
const MAX_QUOTED_LENGTH = 80

export interface ClientOptions {
  reference: Reference
  actions: 'pull' | 'pull,push'
  /** TLS is tried first even where this allows plain HTTP. */
  allowsPlain: PlainRule
  findCredentials(): Credentials | undefined
  /** What to do when the registry refuses access. */
  loginAdvice: string
  /** Words a failure for the caller's purpose. `reason` has no full stop. */
  failure(code: string, reason: string, next?: string): UserError
}

interface Login {
  challenge: string
  authorization?: string
  renewAt: number
}

/** Speaks to one repository of a registry, and logs in when the registry asks. */
export class RegistryClient {
  /** Settled by the first answer. */
  #scheme?: string
  #login?: Login
  #loggingIn?: Promise<void>
  #hasCredentials = false

  constructor(private readonly options: ClientOptions) {}

  /** `target` is a path within the repository, or a URL that `locationOf` gave. */
  async request(target: string | URL, question: Question = {}): Promise<Answer> {
    try {
      // A streamed body cannot be sent again, so its token must not be about to expire.
      if (this.#login && this.#login.renewAt < Date.now()) await this.#logIn(this.#login.challenge)
      const answer = await this.#send(target, question)
      const challenge = answer.status === 401 && answer.headers['www-authenticate']
      if (!challenge || !this.#isOwn(answer.url) || !isRepeatable(question)) return answer
      await this.#logIn(challenge)
      return this.#login?.authorization ? await this.#send(target, question) : answer
    } catch (error) {
      throw this.unreachable(error)
    }
  }

  /** Where an upload goes on. */
  locationOf({headers: {location}, url: from}: Answer): URL {
    const url = location && URL.parse(location, from.href)
    if (url && mayGoOn(from, url, this.options.allowsPlain)) return url
    throw this.options.failure('REGISTRY_ERROR', 'it gave no HTTPS address to upload to')
  }

  unreachable(error: unknown): UserError {
    if (error instanceof UserError) return error
    const reason = messageOf(error).trim() || `${codeOf(error)}`
    return this.options.failure('REGISTRY_UNREACHABLE', reason)
  }

  refusal({status, body}: Answer): UserError {
    if (status !== 401 && status !== 403) {
      const detail = textAt(parseOrUndefined(body), 'errors', 0, 'message')
      const reason = `the registry answered ${status}${detail ? `, ${quoted(detail)}` : ''}`
      return this.options.failure('REGISTRY_ERROR', reason)
    }
    return this.options.failure(
      'REGISTRY_DENIED',
      this.#hasCredentials
        ? 'the credentials are wrong or give no access to it, or it does not exist'
        : 'it needs credentials, or it does not exist',
      this.options.loginAdvice,
    )
  }

  #baseFor(scheme: string): URL {
    const {registry, repository} = this.options.reference
    return new URL(`${scheme}://${registry}/v2/${repository}/`)
  }

  get #base(): URL {
    return this.#baseFor(this.#scheme ?? 'https')
  }

  #isOwn(url: URL): boolean {
    return url.origin === this.#base.origin
  }

  async #send(target: string | URL, question: Question): Promise<Answer> {
    const {allowsPlain, reference} = this.options
    const sendBy = async (scheme: string): Promise<Answer> => {
      const url = new URL(target, this.#baseFor(scheme))
      const authorization = this.#isOwn(url) ? this.#login?.authorization : undefined
      const headers = {...question.headers, authorization}
      const answer = await ask(url, {...question, headers}, allowsPlain)
      this.#scheme ??= scheme
      return answer
    }
    if (this.#scheme) return sendBy(this.#scheme)
    return sendBy('https').catch((error: unknown) => {
      if (!allowsPlain(reference.registry) || !NOT_TLS.test(codeOf(error) ?? '')) throw error
      return sendBy('http')
    })
  }

  /** Requests that are refused together share one login. */
  #logIn(challenge: string): Promise<void> {
    this.#loggingIn ??= this.#meet(challenge)
      .then((login) => void (this.#login = login))
      .finally(() => (this.#loggingIn = undefined))
    return this.#loggingIn
  }

  async #meet(challenge: string): Promise<Login> {
    const credentials = this.options.findCredentials()
    this.#hasCredentials = credentials !== undefined
    const lasting = {challenge, renewAt: Infinity}
    if (credentials?.registryToken)
      return {...lasting, authorization: `Bearer ${credentials.registryToken}`}
    if (!/^\s*bearer\b/i.test(challenge))
      return {...lasting, authorization: basicAuthorization(credentials)}

    const grant = await this.#askTokenService(challenge, credentials)
    const token = textAt(grant, 'token') ?? textAt(grant, 'access_token')
    if (!token) throw this.options.failure('REGISTRY_ERROR', 'its token service gave no token')
    const lifetimeMs = 1000 * (Number(valueAt(grant, 'expires_in')) || DEFAULT_TOKEN_SECONDS)
    return {challenge, authorization: `Bearer ${token}`, renewAt: Date.now() + lifetimeMs / 2}
  }

  async #askTokenService(challenge: string, credentials?: Credentials): Promise<unknown> {
    const {reference, actions, allowsPlain} = this.options
    const realm = parameterOf(challenge, 'realm')
    const url = URL.parse(realm)
    if (!url || !mayGoOn(this.#base, url, allowsPlain)) {
      throw this.options.failure(
        'REGISTRY_ERROR',
        `its token service, ${quoted(realm)}, is not HTTPS`,
      )
    }
    const wanted = {
      service: parameterOf(challenge, 'service'),
      scope: `repository:${reference.repository}:${actions}`,
    }
    let question: Question
    if (credentials?.identityToken) {
      const grant = {grant_type: 'refresh_token', refresh_token: credentials.identityToken}
      question = {
        method: 'POST',
        headers: {'content-type': 'application/x-www-form-urlencoded'},
        body: new URLSearchParams({...wanted, ...grant, client_id: 'chainloop'}).toString(),
      }
    } else {
      for (const [key, value] of Object.entries(wanted)) url.searchParams.set(key, value)
      question = {headers: {authorization: basicAuthorization(credentials)}}
    }
    const answer = await ask(url, question, allowsPlain)
    if (answer.status !== 200) throw this.refusal(answer)
    return parseOrUndefined(answer.body)
  }
}

function parameterOf(challenge: string, name: string): string {
  const match = new RegExp(`[\\s,]${name}=(?:"([^"]*)"|([^\\s,]*))`, 'i').exec(challenge)
  return match?.[1] ?? match?.[2] ?? ''
}

function basicAuthorization({username, password}: Credentials = {}): string | undefined {
  if (username === undefined || password === undefined) return undefined
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`
}

function quoted(text: string): string {
  const isLong = text.length > MAX_QUOTED_LENGTH
  return JSON.stringify(isLong ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text)
}
