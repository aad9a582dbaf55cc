import type {FastifyReply, FastifyRequest} from 'fastify'
import type {Caller} from '../control-plane/interface.ts'
import {digestOf} from '../support/digest.ts'
import {UserError} from '../support/errors.ts'
import {addressOf, networkOf} from './addresses.ts'
import {BoundedMap, Buckets} from './buckets.ts'
import type {Limits} from './options.ts'

interface Arrival {
  reply: FastifyReply
  network: string
  /** A digest of the network and of whatever the request offers as proof of who it is. */
  visitor: string
  wasKnown: boolean
  isAdmitted: boolean
}

/**
 * A request counts against its address until its token proves valid, and then against the token.
 * An address past its limit gets no token looked up, so guessing is slow; but a token that has
 * worked from there goes on working, so one broken job does not stop its neighbours.
 */
export class RateLimits {
  private readonly byToken: Buckets
  private readonly byAddress: Buckets
  private readonly known = new BoundedMap<true>()
  private readonly arrivals = new WeakMap<FastifyRequest, Arrival>()

  constructor(limits: Limits) {
    this.byToken = new Buckets(limits.tokenRate)
    this.byAddress = new Buckets(limits.anonymousRate)
  }

  arrive(request: FastifyRequest, reply: FastifyReply): void {
    if (request.routeOptions.config.isProbe) return
    const network = networkOf(addressOf(request))
    const visitor = digestOf(`${network} ${credentialsOf(request)}`)
    // A form has its token in the body, so the headers say nothing about it.
    const isForm = /urlencoded/i.test(request.headers['content-type'] ?? '')
    const wasKnown = !isForm && this.known.has(visitor)
    const arrival = {reply, network, visitor, wasKnown, isAdmitted: false}
    this.arrivals.set(request, arrival)
    if (arrival.wasKnown) {
      // Its token may have been revoked since, or the route may not look at tokens.
      reply.raw.once('close', () => arrival.isAdmitted || this.known.delete(visitor))
      return
    }
    const seconds = this.byAddress.take(network)
    if (!seconds) return
    const whose = 'Requests from this address without a valid token'
    throw refusal(reply, seconds, whose, this.byAddress, '--anonymous-rate-limit')
  }

  admit(request: FastifyRequest, caller: Caller): void {
    const arrival = this.arrivals.get(request)
    if (!arrival || arrival.isAdmitted) return
    arrival.isAdmitted = true
    if (!arrival.wasKnown) this.byAddress.giveBack(arrival.network)
    this.known.set(arrival.visitor, true)
    const seconds = this.byToken.take(caller.tokenId ?? caller.actor)
    if (!seconds) return
    const whose = 'Requests with this token'
    throw refusal(arrival.reply, seconds, whose, this.byToken, '--rate-limit')
  }
}

/** On the policy provider's routes the headers are another system's, and the path has the proof. */
function credentialsOf({headers, params}: FastifyRequest): string {
  const {secret} = params as {secret?: string}
  return JSON.stringify(secret ?? [headers.authorization, headers.cookie])
}

function refusal(
  reply: FastifyReply,
  seconds: number,
  whose: string,
  {perMinute}: Buckets,
  flag: string,
): UserError {
  reply.header('retry-after', seconds)
  return new UserError({
    code: 'RATE_LIMITED',
    message: `${whose} have passed the server's limit of ${perMinute} a minute.`,
    next: `Try again in ${seconds} s, or raise ${flag} of "chainloop serve".`,
  })
}
