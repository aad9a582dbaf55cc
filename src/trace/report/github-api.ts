import {setTimeout as sleep} from 'node:timers/promises'
import type {Response} from 'got'
import {listAt, textAt} from '../../ci/fields.ts'
import {publicUrl} from '../../support/download.ts'
import {messageOf, UserError} from '../../support/errors.ts'
import type {Reporter} from '../../support/reporter.ts'
import {parseJson} from '../transcripts/content.ts'

const TIMEOUT_MS = 30_000
const MAX_ATTEMPTS = 4
const MAX_PAGES = 1000
/** GitHub asks for a minute's pause when a rate limit names no time. */
const UNSTATED_WAIT_SECONDS = 60
const MAX_WAIT_SECONDS = 120
const FIRST_BACKOFF_MS = 250

type Method = 'GET' | 'POST' | 'PATCH'

export class GitHubError extends UserError {
  /** `status` is absent when no answer came. */
  constructor(
    message: string,
    readonly status?: number,
    next?: string,
    readonly isRateLimit = false,
  ) {
    super({code: 'GITHUB_FAILED', message, next})
  }

  /** The request may work another time, and may have taken effect this time. */
  get isTransient(): boolean {
    return this.status === undefined || this.status >= 500
  }
}

/** Repeats `action` after a server error or a lost answer, so it must be safe to repeat. */
export async function retrying<T>(action: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await action()
    } catch (error) {
      if (attempt === MAX_ATTEMPTS || !(error instanceof GitHubError && error.isTransient))
        throw error
      await sleep(FIRST_BACKOFF_MS * 2 ** (attempt - 1))
    }
  }
}

/** GitHub's REST API. It waits out rate limits, and sends the token to no other origin. */
export class GitHubApi {
  constructor(
    private readonly access: {api: string; token: string},
    private readonly reporter: Pick<Reporter, 'info'>,
  ) {}

  async call(method: Method, path: string, body?: object): Promise<unknown> {
    return (await this.request(method, this.access.api + path, body)).json
  }

  async *list(path: string): AsyncGenerator<unknown> {
    let url = `${this.access.api}${path}?per_page=100`
    for (let page = 0; page < MAX_PAGES; page++) {
      const {json, link} = await this.request('GET', url)
      if (!Array.isArray(json)) throw new GitHubError(`GitHub's ${path} is not a list.`, 200)
      yield* json
      const [, next] = /<([^<>]+)>;\s*rel="next"/.exec(link) ?? []
      if (!next) return
      url = this.withinApi(next, url)
    }
    throw new GitHubError(`GitHub's ${path} has more than ${MAX_PAGES} pages.`, 200)
  }

  private async request(
    method: Method,
    firstUrl: string,
    body?: object,
  ): Promise<{json: unknown; link: string}> {
    let url = firstUrl
    for (let attempt = 1; ; attempt++) {
      const response = await this.send(method, url, body)
      const {statusCode, headers} = response
      const json = parseJson(response.body)
      if (statusCode < 300 && json !== undefined) return {json, link: String(headers.link ?? '')}

      const wait = secondsToWait(response, json)
      const mayRepeat = attempt < MAX_ATTEMPTS
      if (mayRepeat && statusCode >= 300 && statusCode < 400 && headers.location) {
        url = this.withinApi(headers.location, url)
      } else if (mayRepeat && wait !== undefined && wait <= MAX_WAIT_SECONDS) {
        this.reporter.info(`GitHub's rate limit is reached; waiting ${wait} s`)
        await sleep(wait * 1000)
      } else {
        const message = `GitHub answered ${statusCode} to ${method} ${publicUrl(url)}: ${reasonIn(json)}`
        throw new GitHubError(message, statusCode, adviceFor(statusCode, wait), wait !== undefined)
      }
    }
  }

  private async send(method: Method, url: string, json?: object): Promise<Response<string>> {
    const {web} = await import('../../support/outbound/web.ts')
    try {
      return await web(url, {
        method,
        json,
        headers: {
          accept: 'application/vnd.github+json',
          authorization: `Bearer ${this.access.token}`,
          'user-agent': 'chainloop',
          'x-github-api-version': '2022-11-28',
        },
        timeout: {request: TIMEOUT_MS},
        retry: {limit: 0},
        followRedirect: false,
        throwHttpErrors: false,
      })
    } catch (error) {
      const message = `Cannot reach GitHub at ${publicUrl(url)}: ${messageOf(error)}.`
      throw new GitHubError(message, undefined, 'Check GITHUB_API_URL.')
    }
  }

  private withinApi(reference: string, base: string): string {
    const url = URL.canParse(reference, base) ? new URL(reference, base) : undefined
    if (url?.origin === new URL(this.access.api).origin) return url.href
    const message = `GitHub pointed to ${publicUrl(reference)}, which is outside GITHUB_API_URL.`
    throw new GitHubError(message, 200)
  }
}

/** Undefined unless the answer is a rate limit's. */
function secondsToWait({statusCode, headers}: Response<string>, json: unknown): number | undefined {
  if (statusCode !== 403 && statusCode !== 429) return undefined
  if (/^\d+$/.test(headers['retry-after'] ?? '')) return Number(headers['retry-after'])
  const reset = Number(headers['x-ratelimit-reset'])
  if (headers['x-ratelimit-remaining'] === '0' && reset > 0) {
    // The server's clock decides when the limit ends.
    const now = Date.parse(headers.date ?? '') || Date.now()
    return Math.max(1, Math.ceil(reset - now / 1000))
  }
  const isLimited = statusCode === 429 || /rate limit/i.test(textAt(json, 'message'))
  return isLimited ? UNSTATED_WAIT_SECONDS : undefined
}

function reasonIn(json: unknown): string {
  if (json === undefined) return 'the answer is not JSON.'
  const details = listAt(json, 'errors').map((error) => textAt(error, 'message'))
  return [textAt(json, 'message'), ...details].filter(Boolean).join('; ')
}

function adviceFor(status: number, wait: number | undefined): string | undefined {
  if (wait !== undefined) return `This is a rate limit. Run it again in ${wait} s or later.`
  if (status === 401) return 'Check GITHUB_TOKEN.'
  if (status === 404) return "Check GITHUB_REPOSITORY and the pull request's number."
  if (status !== 403) return undefined
  return 'Use the token of a workflow or an app, with "checks: write" and "pull-requests: write". A pull request from a fork gets neither.'
}
