import fc from 'fast-check'
import {openStore} from '../../src/server/open-store.ts'
import {readAddress} from '../../src/store/postgres/url.ts'

test('a URL is read as libpq reads it', () => {
  const {name, config} = readAddress(
    'postgresql://me%40corp:p%2Fw%25@[::1]:6432/my%20db?connect_timeout=3',
  )
  expect(name).toBe('postgresql://me%40corp@[::1]:6432/my%20db')
  expect(config).toMatchObject({
    user: 'me@corp',
    password: 'p/w%',
    host: '::1',
    port: 6432,
    database: 'my db',
    connectionTimeoutMillis: 3000,
  })
})

test.each(['postgres:///store?host=/run/postgresql', 'postgres://%2Frun%2Fpostgresql/store'])(
  '%s is a socket',
  (url) => expect(readAddress(url).config).toMatchObject({host: '/run/postgresql', ssl: false}),
)

test('a plus sign in a parameter is a plus sign', () => {
  expect(readAddress('postgres://db/store?password=a+b%20c').config.password).toBe('a+b c')
})

test.each([
  ['postgres://db/store?sslmode=required', 'sslmode is unknown'],
  ['postgres://db/store?sslmode=verify-ca', 'needs a CA'],
  ['postgres://db/store?ssl=true', 'not supported'],
  ['postgres://db/store?port=70000', 'not a port'],
  ['postgres://db/store?connect_timeout=soon', 'not in seconds'],
  ['postgres://me:100%@db/store', 'cannot be read'],
  ['postgres:me:secret', 'cannot be read'],
])('%s is refused', (url, reason) => expect(() => readAddress(url)).toThrow(reason))

test('no name or error shows a password, however badly it is written', () => {
  const noise = fc.string({unit: fc.constantFrom(...'/?#@:%&=1 \\['), maxLength: 3})
  const property = fc.property(noise, noise, fc.boolean(), (before, after, isParameter) => {
    const password = `${before}secret${after}`
    const url = isParameter
      ? `postgres://me@db/store?password=${password}`
      : `postgres://me:${password}@db/store`
    let shown
    try {
      shown = readAddress(url).name
    } catch (error) {
      expect(error.code).toBe('INVALID_CONFIG')
      shown = JSON.stringify([error.problems, error.cause])
    }
    expect(shown).not.toContain('secret')
  })
  fc.assert(property, {seed: 1, numRuns: 2000})
})

test.each([
  'host=127.0.0.1 password=secret',
  'jdbc:postgresql://127.0.0.1/store?password=secret',
  '"postgres://me:secret@127.0.0.1/store"',
  'mysql://me:secret@127.0.0.1/store',
])('%s is not taken for the path of a file', async (database) => {
  const error = await openStore({database}).catch((thrown) => thrown)
  expect(error.code).toBe('NOT_SUPPORTED')
  expect(error.message).not.toContain('secret')
})
