// Protobuf by field number, written apart from the product's, so that tests pin the numbers.

function varint(value) {
  const bytes = []
  let rest = BigInt.asUintN(64, BigInt(value))
  for (; rest > 127n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128)
  return Buffer.from([...bytes, Number(rest)])
}

/** `{number: value}`, where an array repeats the field and an object is a message. */
export function encode(fields) {
  const parts = Object.entries(fields).flatMap(([number, values]) =>
    [values ?? []].flat().flatMap((value) => {
      if (['number', 'boolean'].includes(typeof value)) return [varint(number * 8), varint(value)]
      const isRaw = typeof value === 'string' || Buffer.isBuffer(value)
      const bytes = isRaw ? Buffer.from(value) : encode(value)
      return [varint(number * 8 + 2), varint(bytes.length), bytes]
    }),
  )
  return Buffer.concat(parts)
}

/** One level deep. What is not a number is Latin-1 text, which can be decoded in turn. */
export function decode(content) {
  const bytes = Buffer.from(content, 'latin1')
  let at = 0
  function next() {
    let value = 0
    for (let scale = 1; ; scale *= 128) {
      value += (bytes[at] & 127) * scale
      if (bytes[at++] < 128) return value
    }
  }
  const fields = {}
  while (at < bytes.length) {
    const [tag, value] = [next(), next()]
    fields[tag >> 3] = tag % 8 === 0 ? value : bytes.toString('latin1', at, (at += value))
  }
  return fields
}

export function framed(message) {
  const header = Buffer.alloc(5)
  header.writeUInt32BE(message.length, 1)
  return Buffer.concat([header, message])
}

export function unframed(bytes) {
  const messages = []
  for (let at = 0; at < bytes.length; at += 5 + messages.at(-1).length)
    messages.push(bytes.subarray(at + 5, at + 5 + bytes.readUInt32BE(at + 1)))
  return messages
}
