/** As a control plane's address, this asks for the embedded store whatever has been saved. */
export const EMBEDDED = 'embedded'

/** A bare `host:port` means the gRPC API of Chainloop's own servers. */
export function isGrpcAddress(address: string): boolean {
  return /^([\w.-]+|\[[\da-f:]+\]):\d+$/i.test(address)
}

export function withoutSlash(url: string): string {
  return url.replace(/\/+$/, '')
}

export function isSameAddress(left = '', right = ''): boolean {
  return withoutSlash(left) === withoutSlash(right)
}
