import {PbfReader, PbfWriter} from 'pbf'

const VARINT = 0
const DELIMITED = 2
const MAX_DEPTH = 64

/** How one field's value travels. `Read` is what decoding gives, `Written` what encoding takes. */
export interface Type<Read, Written = Read> {
  wireType: number
  /** What the field means when it is not sent. */
  absent(): Read
  /** `earlier` is the value so far, since the items of a list come as separate fields. */
  read(reader: PbfReader, earlier: Read | undefined, depth: number): Read
  write(writer: PbfWriter, number: number, value: Written): void
}

export interface Message<Read, Written> extends Type<Read, Written> {
  encode(value: Written): Buffer
  decode(bytes: Uint8Array): Read
}

type Fields = Record<string, readonly [number, Type<unknown, never>]>
export type ReadOf<T> = T extends {absent(): infer Read} ? Read : never
type WrittenOf<T> = T extends Type<unknown, infer Written> ? Written : never

export class MalformedMessage extends Error {}

export const bytes: Type<Buffer> = {
  wireType: DELIMITED,
  absent: () => Buffer.alloc(0),
  read(reader) {
    const {buffer, byteOffset, length} = reader.readBytes()
    return Buffer.from(buffer, byteOffset, length)
  },
  write: (writer, number, value) => writer.writeBytesField(number, value),
}

export const text: Type<string> = {
  wireType: DELIMITED,
  absent: () => '',
  read: (reader) => bytes.read(reader, undefined, 0).toString(),
  write: (writer, number, value) => writer.writeBytesField(number, Buffer.from(value)),
}

export const integer: Type<number> = {
  wireType: VARINT,
  absent: () => 0,
  read: (reader) => reader.readVarint(true),
  write: (writer, number, value) => writer.writeVarintField(number, value),
}

export const flag: Type<boolean> = {
  wireType: VARINT,
  absent: () => false,
  read: (reader) => reader.readBoolean(),
  write: (writer, number, value) => writer.writeBooleanField(number, value),
}

/** `names` are listed by their numbers. A number beyond them reads as `UNKNOWN_<number>`. */
export function choice<Name extends string>(
  names: ReadonlyArray<Name | undefined>,
): Type<Name | `UNKNOWN_${number}` | undefined, string> {
  return {
    wireType: VARINT,
    absent: () => names[0],
    read(reader) {
      const number = reader.readVarint(true)
      return number === 0 ? names[0] : (names[number] ?? `UNKNOWN_${number}`)
    },
    write(writer, number, name) {
      const index = names.indexOf(name as Name)
      if (index < 0) throw new TypeError(`"${name}" has no number.`)
      writer.writeVarintField(number, index)
    },
  }
}

/** Tells a field that was not sent from one that was sent empty. */
export function optional<Read, Written>(
  type: Type<Read, Written>,
): Type<Read | undefined, Written> {
  return {...type, absent: () => undefined}
}

export function list<Read, Written>(item: Type<Read, Written>): Type<Read[], Written[]> {
  return {
    wireType: DELIMITED,
    absent: () => [],
    read(reader, items = [], depth) {
      if (item.wireType === DELIMITED) {
        items.push(item.read(reader, undefined, depth))
        return items
      }
      const packed = new PbfReader(reader.readBytes())
      while (packed.pos < packed.length) items.push(item.read(packed, undefined, depth))
      return items
    },
    write(writer, number, items) {
      if (item.wireType === DELIMITED) {
        for (const value of items) item.write(writer, number, value)
        return
      }
      const numbers = items.map((value) => {
        const single = new PbfWriter()
        item.write(single, 1, value)
        return single.finish().subarray(1)
      })
      writer.writeBytesField(number, Buffer.concat(numbers))
    },
  }
}

export function mapOf<Read, Written>(
  type: Type<Read, Written>,
): Type<Record<string, Read>, Record<string, Written>> {
  const entry = message({key: [1, text], value: [2, type]}) as Message<
    {key: string; value: Read},
    {key: string; value: Written}
  >
  return {
    wireType: DELIMITED,
    absent: () => ({}),
    read(reader, entries = {}, depth) {
      const {key, value} = entry.read(reader, undefined, depth)
      // Assigning would lose the key `__proto__`.
      const property = {value, enumerable: true, writable: true, configurable: true}
      return Object.defineProperty(entries, key, property)
    },
    write(writer, number, entries) {
      for (const [key, value] of Object.entries(entries)) entry.write(writer, number, {key, value})
    },
  }
}

/** For a message that holds itself. */
export function later<Read, Written>(find: () => Type<Read, Written>): Type<Read, Written> {
  return {
    wireType: DELIMITED,
    absent: () => find().absent(),
    read: (reader, earlier, depth) => find().read(reader, earlier, depth),
    write: (writer, number, value) => find().write(writer, number, value),
  }
}

/** Inside another, a message must be there unless it is `optional`: none is taken for empty. */
export function message<const F extends Fields>(
  fields: F,
): Message<{[K in keyof F]: ReadOf<F[K][1]>}, {[K in keyof F]?: WrittenOf<F[K][1]>}> {
  const described = Object.entries(fields).map(([name, [number, type]]) => ({name, number, type}))

  function decode(content: Uint8Array, depth: number): never {
    if (depth > MAX_DEPTH) throw new MalformedMessage('it is nested too deeply')
    const reader = new PbfReader(content)
    const value: Record<string, unknown> = {}
    while (reader.pos < reader.length) {
      const tag = reader.readVarint()
      const field = described.find(({number}) => number === tag >>> 3)
      if (!field) reader.skip(tag)
      else if (field.type.wireType === (tag & 7))
        value[field.name] = field.type.read(reader, value[field.name], depth + 1)
      else throw new MalformedMessage(`its field ${field.number} is of another type`)
    }
    if (reader.pos !== reader.length) throw new MalformedMessage('it is cut short')
    for (const {name, type} of described) value[name] ??= type.absent()
    return value as never
  }

  function encode(value: Record<string, unknown>): Buffer {
    const writer = new PbfWriter()
    for (const {name, number, type} of described) {
      if (value[name] !== undefined) type.write(writer, number, value[name] as never)
    }
    const {buffer, byteOffset, length} = writer.finish()
    return Buffer.from(buffer, byteOffset, length)
  }

  return {
    wireType: DELIMITED,
    absent() {
      throw new MalformedMessage('a part of it is missing')
    },
    read: (reader, _earlier, depth) => decode(reader.readBytes(), depth),
    write: (writer, number, value) => writer.writeBytesField(number, encode(value)),
    encode,
    decode(content) {
      try {
        return decode(content, 0)
      } catch (cause) {
        throw cause instanceof MalformedMessage
          ? cause
          : new MalformedMessage('it is not protobuf', {cause})
      }
    },
  }
}
