// Enough DER to write two fixed requests. The X.509 library takes longer to load than a push does.

export const SEQUENCE = 0x30
export const SET = 0x31

export function der(tag: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts)
  const size: number[] = []
  for (let rest = body.length; rest > 0; rest >>= 8) size.unshift(rest & 0xff)
  const length = body.length < 0x80 ? [body.length] : [0x80 + size.length, ...size]
  return Buffer.concat([Buffer.from([tag, ...length]), body])
}

/** From 0 to 127. */
export function smallInteger(value: number): Buffer {
  return der(0x02, Buffer.from([value]))
}

/** `hex` is the identifier as it is encoded. */
export function objectId(hex: string): Buffer {
  return der(0x06, Buffer.from(hex, 'hex'))
}
