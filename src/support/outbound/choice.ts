// Which proxy a request goes through. The rules are Go's, so a pipeline that was set up for
// Chainloop's CLI needs no change.
import {BlockList, isIP} from 'node:net'
import type {Environment} from '../records.ts'

export interface ForwardProxy {
  url: URL
  /** The variable that named it. */
  variable: string
}

/** Its message never has the variable's value, which may hold a password. */
export class ProxyError extends Error {
  readonly code: 'PROXY_UNAVAILABLE' | 'PROXY_REFUSED'

  constructor(message: string, {isPassing = false} = {}) {
    super(message)
    this.code = isPassing ? 'PROXY_UNAVAILABLE' : 'PROXY_REFUSED'
  }
}

export function proxyFor(target: URL, env: Environment): ForwardProxy | undefined {
  const setting = settingOf(target.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY', env)
  if (!setting || isExempt(target, settingOf('NO_PROXY', env)?.value ?? '')) return undefined
  const {variable, value} = setting
  const text = value.includes('://') ? value : `http://${value}`
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return {url, variable}
  // Going direct instead would get round a proxy that someone meant to be used.
  throw new ProxyError(`${variable} must have the form http[s]://[USER:PASSWORD@]HOST[:PORT]`)
}

/** Without the brackets of an IPv6 address. */
export function hostOf({hostname}: URL): string {
  return hostname.replace(/^\[(.*)\]$/, '$1')
}

export function portOf({port, protocol}: URL): number {
  return Number(port || (protocol === 'https:' ? 443 : 80))
}

function settingOf(name: string, env: Environment): {variable: string; value: string} | undefined {
  return [name, name.toLowerCase()]
    .map((variable) => ({variable, value: env[variable]?.trim() ?? ''}))
    .find(({value}) => value !== '')
}

function isExempt(target: URL, exemptions: string): boolean {
  const entries = ['localhost', '127.0.0.0/8', '::1', ...exemptions.toLowerCase().split(/[\s,]+/)]
  return entries.some((entry) => entry === '*' || matches(entry, target))
}

function matches(entry: string, target: URL): boolean {
  const host = hostOf(target)
  const [, network, bits] = /^(.+)\/(\d+)$/.exec(entry) ?? []
  if (network) return isWithin(host, network, Number(bits))
  if (isIP(entry)) return isWithin(host, entry)

  const [, name, port] = /^\[?(.+?)\]?(?::(\d+))?$/.exec(entry) ?? []
  if (!name || (port && Number(port) !== portOf(target))) return false
  if (isIP(name) || isIP(host)) return isWithin(host, name)
  const domain = name.replace(/^\*\./, '.')
  return domain.startsWith('.') ? host.endsWith(domain) : `.${host}`.endsWith(`.${domain}`)
}

function isWithin(address: string, network: string, bits?: number): boolean {
  const widest = isIP(network) === 4 ? 32 : 128
  if (!isIP(address) || !isIP(network) || (bits ?? 0) > widest) return false
  const list = new BlockList()
  list.addSubnet(network, bits ?? widest, familyOf(network))
  return list.check(address, familyOf(address))
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIP(address) === 4 ? 'ipv4' : 'ipv6'
}
