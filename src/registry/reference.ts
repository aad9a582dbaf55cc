export const OCI_SCHEME = 'oci://'
export const DOCKER_HUB = 'index.docker.io'

export interface Reference {
  /** `host` or `host:port`. */
  registry: string
  repository: string
  /** Both of the above, as a statement records them: `index.docker.io/library/nginx`. */
  name: string
  /** `latest` when the reference has neither a tag nor a digest. */
  tag?: string
  digest?: string
}

const MAX_LENGTH = 512
const HOST = /^(?:[a-z0-9][a-z0-9.-]*|\[[0-9a-f:]+\])(?::\d{1,5})?$/i
const PATH_COMPONENT = /^[a-z0-9]+(?:(?:[._]|__|-+)[a-z0-9]+)*$/
const PARTS = /^([^@]+?)(?::(\w[\w.-]{0,127}))?(?:@(sha256:[0-9a-f]{64}))?$/

/** Reads `[host[:port]/]repository[:tag][@digest]`, with Docker's defaults. */
export function parseReference(text: string): Reference | undefined {
  const [, path, tag, digest] = (text.length <= MAX_LENGTH && PARTS.exec(text)) || []
  if (path === undefined) return undefined
  const components = path.split('/')
  const namesHost = components.length > 1 && /[.:]|^localhost$/.test(components[0] ?? '')
  const host = namesHost ? (components.shift() ?? '') : DOCKER_HUB
  if (!isRepository(host, components)) return undefined

  const registry = canonicalRegistry(host)
  if (registry === DOCKER_HUB && components.length === 1) components.unshift('library')
  const repository = components.join('/')
  const name = `${registry}/${repository}`
  return {registry, repository, name, tag: tag ?? (digest ? undefined : 'latest'), digest}
}

/** Reads `host[:port]/repository`. Here even a bare name, such as `registry`, is a host. */
export function parseRepository(name: string): Reference | undefined {
  const [host = '', ...components] = name.split('/')
  if (name.length > MAX_LENGTH || !isRepository(host, components)) return undefined
  return {registry: canonicalRegistry(host), repository: components.join('/'), name}
}

function isRepository(host: string, components: string[]): boolean {
  if (!HOST.test(host) || !URL.canParse(`https://${host}`)) return false
  return components.length > 0 && components.every((component) => PATH_COMPONENT.test(component))
}

/** The host of a server as people and Docker's configuration write it, URLs included. */
export function canonicalRegistry(server: string): string {
  const host = (server.replace(/^https?:\/\//, '').split('/')[0] ?? '').toLowerCase()
  return ['docker.io', 'registry-1.docker.io'].includes(host) ? DOCKER_HUB : host
}
