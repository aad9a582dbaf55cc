import {proxyFor} from '../../src/support/outbound/choice.ts'

const chosen = (url, env) => proxyFor(new URL(url), env)?.url.href

test.each([
  ['https://a.test', {HTTPS_PROXY: 'http://s:1', HTTP_PROXY: 'http://p:2'}, 'http://s:1/'],
  ['http://a.test', {HTTPS_PROXY: 'http://s:1', HTTP_PROXY: 'http://p:2'}, 'http://p:2/'],
  ['http://a.test', {HTTPS_PROXY: 'http://s:1'}, undefined],
  ['https://a.test', {HTTP_PROXY: 'http://p:2'}, undefined],
  ['https://a.test', {https_proxy: 'lower:1', HTTPS_PROXY: 'upper:1'}, 'http://upper:1/'],
  ['https://a.test', {https_proxy: ' lower:1\r\n', HTTPS_PROXY: ''}, 'http://lower:1/'],
  ['https://a.test', {HTTPS_PROXY: 'u:p@10.0.0.1:3128'}, 'http://u:p@10.0.0.1:3128/'],
  ['https://a.test', {HTTPS_PROXY: 'https://s'}, 'https://s/'],
  ['https://a.test', {HTTPS_PROXY: 's:1', no_proxy: 'a.test'}, undefined],
  ['https://localhost', {HTTPS_PROXY: 'socks5://s:1'}, undefined],
])('%s with %j goes through %s', (url, env, proxy) => {
  expect(chosen(url, env)).toBe(proxy)
})

test.each([
  ['', 'localhost:8000', true],
  ['', '127.8.0.1', true],
  ['', '[::1]', true],
  ['', 'localhost.example.test', false],
  ['*', 'a.test', true],
  ['a.test', 'a.test', true],
  ['A.Test', 'b.a.test', true],
  ['a.test', 'ba.test', false],
  ['a.test', 'a.test.b.test', false],
  ['.a.test', 'b.a.test', true],
  ['.a.test', 'a.test', false],
  ['*.a.test', 'b.a.test', true],
  ['*.a.test', 'a.test', false],
  ['a.test:443', 'a.test', true],
  ['a.test:443', 'a.test:8443', false],
  ['b.test, ,a.test', 'a.test', true],
  [',', 'a.test', false],
  ['10.1.2.3', '10.1.2.3:8443', true],
  ['2.3', '10.1.2.3', false],
  ['10.1.2.3:1', '10.1.2.3', false],
  ['10.0.0.0/8', '10.200.0.1', true],
  ['10.0.0.0/8', '11.0.0.1', false],
  ['10.0.0.0/99', '10.0.0.0', false],
  ['10.0.0.0/8', 'a.test', false],
  ['fd00::/8', '[fd12::1]', true],
  ['fd00:0::1', '[fd00::1]', true],
  ['[fd00::1]:443', '[fd00::1]', true],
  ['[fd00::1]:444', '[fd00::1]', false],
])('NO_PROXY=%s exempts %s: %s', (NO_PROXY, host, isExempt) => {
  expect(chosen(`https://${host}`, {HTTPS_PROXY: 's:1', NO_PROXY}) === undefined).toBe(isExempt)
})

test.each(['socks5://u:secret@s:1', 'http://u:secret@', 'u:secret@s:port'])(
  '%s is an error that does not repeat it',
  (HTTPS_PROXY) => {
    expect(() => chosen('https://a.test', {HTTPS_PROXY})).toThrow(
      /^HTTPS_PROXY must have the form http\[s\]:\/\/\[USER:PASSWORD@\]HOST\[:PORT\]$/,
    )
  },
)
