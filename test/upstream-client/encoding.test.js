import fc from 'fast-check'
import {uploadNameOf} from '../../src/client/upstream/gob.ts'
import {frame, FrameReader} from '../../src/client/upstream/grpc/frames.ts'
import * as types from '../../src/client/upstream/grpc/protobuf.ts'
import {DISCOVER} from '../../src/client/upstream/messages/artifacts.ts'
import {encode} from './wire.js'

const {bytes, choice, flag, integer, list, MalformedMessage, mapOf, message, optional, text} = types
const SEEDED = {seed: 8, numRuns: 200}
const anyBytes = (maxLength) =>
  fc.uint8Array({maxLength, size: 'max'}).map((array) => Buffer.from(array))
const anyText = fc.string({unit: 'grapheme'})

describe('frames', () => {
  test('a frame is a zero, a length and the message', () => {
    expect(frame(Buffer.from('hi')).toString('hex')).toBe('00000000026869')
  })

  test('messages come out whole wherever the stream is cut, and a cut at the end shows', () => {
    const property = fc.property(
      fc.array(anyBytes(300)),
      fc.integer({min: 1, max: 400}),
      (messages, size) => {
        const stream = Buffer.concat(messages.map(frame))
        const reader = new FrameReader(300)
        const read = []
        for (let at = 0; at < stream.length; at += size)
          read.push(...reader.push(stream.subarray(at, at + size)))
        expect([read, reader.isMidway]).toEqual([messages, false])

        const short = new FrameReader(300)
        expect(short.push(stream.subarray(0, -1))).toEqual(messages.slice(0, -1))
        expect(short.isMidway).toBe(messages.length > 0)
      },
    )
    fc.assert(property, SEEDED)
  })

  test.each([
    ['00ffffffff', 'larger than the limit'],
    ['0100000001', 'compressed'],
  ])('the header %s is refused at once', (hex, reason) => {
    expect(() => new FrameReader(1000).push(Buffer.from(hex, 'hex'))).toThrow(reason)
  })
})

describe('messages', () => {
  const sample = message({
    name: [1, text],
    count: [2, integer],
    gate: [3, optional(flag)],
    labels: [4, mapOf(text)],
    parts: [5, list(message({data: [1, bytes]}))],
    colours: [1000, list(choice([undefined, 'red', undefined, 'blue']))],
  })

  test('read back as they were written', () => {
    const values = fc.record({
      name: anyText,
      count: fc.maxSafeInteger(),
      gate: fc.option(fc.boolean(), {nil: undefined}),
      labels: fc.dictionary(fc.oneof(anyText, fc.constant('__proto__')), anyText),
      parts: fc.array(fc.record({data: anyBytes(200)})),
      colours: fc.array(fc.constantFrom('red', 'blue')),
    })
    fc.assert(
      fc.property(values, (value) => {
        const read = sample.decode(sample.encode(value))
        expect(read).toEqual(value)
        expect(Object.entries(read.labels)).toEqual(Object.entries(value.labels))
      }),
      SEEDED,
    )
  })

  test('an explicit false differs from none, and unknown fields and choices harm nothing', () => {
    expect(sample.encode({gate: false}).toString('hex')).toBe('1800')
    const read = sample.decode(encode({3: false, 77: 'new', 78: 5, 1000: Buffer.from([3, 9])}))
    expect(read).toMatchObject({name: '', gate: false, colours: ['blue', 'UNKNOWN_9']})
    expect(sample.decode(Buffer.alloc(0)).gate).toBeUndefined()
  })

  test('any bytes are either read or called malformed', () => {
    fc.assert(
      fc.property(anyBytes(12), (content) => {
        try {
          sample.decode(content)
        } catch (error) {
          expect(error).toBeInstanceOf(MalformedMessage)
        }
      }),
      {...SEEDED, numRuns: 2000},
    )
  })

  const nested = (depth) => (depth === 0 ? {} : {4: nested(depth - 1)})
  test.each([
    ['cut short', sample, encode({1: 'hello'}).subarray(0, -1)],
    ['of another type', sample, encode({1: 5})],
    ['a part of it is missing', DISCOVER.reply, encode({})],
    ['nested too deeply', DISCOVER.reply, encode({1: nested(100)})],
  ])('a malformed one is refused: %s', (reason, type, content) => {
    expect(() => type.decode(content)).toThrow(reason)
  })
})

describe("an upload's name", () => {
  const hex = 'a'.repeat(64)
  const TYPE =
    '31ff810301010b4341535265736f7572636501ff82000102010846696c654e616d65010c000106446967657374010c000000'

  test("is Go's gob of the file's name and digest", () => {
    const value = `4aff820103612e620140${Buffer.from(hex).toString('hex')}00`
    expect(Buffer.from(uploadNameOf('a.b', hex), 'base64').toString('hex')).toBe(TYPE + value)
  })

  test('has the right lengths for a name of any size', () => {
    const names = fc.tuple(
      fc.string({unit: 'grapheme', minLength: 1}),
      fc.integer({min: 1, max: 60}),
    )
    const property = fc.property(names, ([piece, times]) => {
      const gob = Buffer.from(uploadNameOf(piece.repeat(times), hex), 'base64')
      let at = TYPE.length / 2
      const count = () => {
        const first = gob[at++]
        if (first < 128) return first
        at += 256 - first
        return gob.readUIntBE(at - (256 - first), 256 - first)
      }
      const field = () => {
        expect(count()).toBe(1)
        const length = count()
        return gob.toString('utf8', at, (at += length))
      }
      expect(count() + at).toBe(gob.length)
      expect([count(), field(), field(), count(), at]).toEqual([
        130,
        piece.repeat(times),
        hex,
        0,
        gob.length,
      ])
    })
    fc.assert(property, SEEDED)
  })
})
