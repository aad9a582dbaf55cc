import {chmodSync} from 'node:fs'
import {dirname} from 'node:path'
import {parseReference} from '../../src/registry/reference.ts'
import {digestOf, hexOf} from '../../src/support/digest.ts'
import {
  describeWithRegistry,
  IMAGE_TYPE,
  INDEX_TYPE,
  LOGIN,
  pushImage,
  pushManifest,
  REFRESH_TOKEN,
  serve,
  startRegistries,
} from '../support/registry.js'
import {factsOf, refusal, workspace} from './support.js'

const HELM_TYPE = 'application/vnd.cncf.helm.config.v1+json'
const NOTARY_TYPE = 'application/vnd.cncf.notary.signature'
const DIGEST = `sha256:${'a'.repeat(64)}`

test.each([
  ['nginx', {name: 'index.docker.io/library/nginx', tag: 'latest'}],
  ['docker.io/team/app:1.0', {name: 'index.docker.io/team/app', tag: '1.0'}],
  ['localhost:5000/a/b', {registry: 'localhost:5000', repository: 'a/b', tag: 'latest'}],
  ['[::1]:5000/app:v1', {registry: '[::1]:5000', tag: 'v1'}],
  [`example.com/app@${DIGEST}`, {name: 'example.com/app', tag: undefined, digest: DIGEST}],
])('the reference %s', (text, expected) => {
  expect(parseReference(text)).toMatchObject(expected)
})

test.each(['App', './app', 'a.com/../b', 'a.com:99999/b', 'app:', 'app@sha256:ab', 'a b', 'a?b'])(
  '%j is no reference',
  (text) => expect(parseReference(text)).toBeUndefined(),
)

describeWithRegistry('a real registry', () => {
  let hosts, release, latest

  beforeAll(async () => {
    hosts = await startRegistries()
    release = await pushImage(hosts.open, 'team/app', '1.0')
    latest = await pushImage(hosts.open, 'team/app', 'latest')
  })

  test('pins a tag to its digest, and stores nothing', async () => {
    const {craft, warnings} = workspace()
    const material = await craft(`${hosts.open}/team/app:1.0`)
    expect(material).toMatchObject({
      kind: 'CONTAINER_IMAGE',
      subjectName: `${hosts.open}/team/app`,
      digest: release.digest,
    })
    expect(material.content).toBeUndefined()
    expect(factsOf(material)).toEqual({'image.tag': '1.0', 'image.is_latest_tag': false})
    expect(await material.policyInput()).toEqual({})
    expect(warnings).toEqual([])
  })

  test('knows the latest image by tag or by digest', async () => {
    const {craft} = workspace()
    const name = `${hosts.open}/team/app`
    expect(factsOf(await craft(name))).toEqual({'image.tag': 'latest', 'image.is_latest_tag': true})
    expect(factsOf(await craft(`${name}@${latest.digest}`))).toEqual({'image.is_latest_tag': true})
    const pinned = await craft(`${name}:latest@${release.digest}`)
    expect(factsOf(pinned)).toEqual({'image.is_latest_tag': false})
  })

  test('pins a multi-platform image by its index', async () => {
    const manifests = [
      {...release, platform: {os: 'linux', architecture: 'amd64'}},
      {...latest, platform: {os: 'linux', architecture: 'arm64'}},
    ]
    const index = await pushManifest(hosts.open, 'team/app', 'all', {
      mediaType: INDEX_TYPE,
      manifests,
    })
    expect((await workspace().craft(`${hosts.open}/team/app:all`)).digest).toBe(index.digest)
  })

  test('a missing image is an error, not a STRING', async () => {
    expect(await refusal(workspace().craft(`${hosts.open}/team/app:2.0`))).toMatchObject({
      code: 'IMAGE_NOT_FOUND',
      message: `The registry has no ${hosts.open}/team/app:2.0.`,
    })
  })

  test('records a cosign signature', async () => {
    const image = await pushImage(hosts.open, 'signed', 'cosign')
    const signature = await pushImage(hosts.open, 'signed', `sha256-${hexOf(image.digest)}.sig`)
    const facts = factsOf(await workspace().craft(`${hosts.open}/signed:cosign`))
    expect(facts).toMatchObject({
      'signature.provider': 'cosign',
      'signature.digest': signature.digest,
    })
    expect(digestOf(Buffer.from(facts.signature, 'base64'))).toBe(signature.digest)
  })

  test.each([
    [NOTARY_TYPE, 'notary'],
    ['application/spdx+json', undefined],
  ])('a referrer of type %s', async (artifactType, provider) => {
    const image = await pushImage(hosts.open, 'signed')
    const manifests = [{...(await pushImage(hosts.open, 'signed')), artifactType}]
    const tag = `sha256-${hexOf(image.digest)}`
    await pushManifest(hosts.open, 'signed', tag, {mediaType: INDEX_TYPE, manifests})
    const material = await workspace().craft(`${hosts.open}/signed@${image.digest}`)
    expect(factsOf(material)['signature.provider']).toBe(provider)
  })

  test('resolves an OCI Helm chart, and only a chart', async () => {
    const {craft} = workspace()
    const {digest} = await pushImage(hosts.open, 'charts/app', '1.0.0', HELM_TYPE)
    expect(await craft(`oci://${hosts.open}/charts/app:1.0.0`)).toMatchObject({
      kind: 'HELM_CHART',
      digest,
    })
    const image = craft(`oci://${hosts.open}/team/app:1.0`, {kind: 'HELM_CHART'})
    expect((await refusal(image)).message).toMatch('is not a Helm chart')
  })

  test('gets an anonymous token for a public image', async () => {
    const {digest} = await pushImage(hosts.open, 'public/app', '1.0')
    expect((await workspace().craft(`${hosts.token}/public/app:1.0`)).digest).toBe(digest)
  })

  test('exchanges an identity token', async () => {
    const {craft, write, path} = workspace()
    write({'config.json': {auths: {[hosts.token]: {identitytoken: REFRESH_TOKEN}}}})
    const material = await craft(`${hosts.token}/team/app:1.0`, {env: {DOCKER_CONFIG: path()}})
    expect(material.digest).toBe(release.digest)
  })

  describe.each(['basic', 'token'])('with %s authentication', (scheme) => {
    const craftIn = (space, options) => space.craft(`${hosts[scheme]}/team/app:1.0`, options)

    test('takes credentials from the flags', async () => {
      const space = workspace()
      const material = await craftIn(space, {registry: {server: hosts[scheme], ...LOGIN}})
      expect([material.digest, space.warnings]).toEqual([release.digest, []])
    })

    test('takes them from Docker’s configuration', async () => {
      const space = workspace()
      const auth = btoa(`${LOGIN.username}:${LOGIN.password}`)
      space.write({
        '../home/.docker/config.json': {auths: {[`http://${hosts[scheme]}/v2/`]: {auth}}},
      })
      expect((await craftIn(space)).digest).toBe(release.digest)
    })

    test('takes them from a credential helper', async () => {
      const answer = JSON.stringify({Username: LOGIN.username, Secret: LOGIN.password})
      const space = workspace({
        '../home/.docker/config.json': {credHelpers: {[hosts[scheme]]: 'test'}},
        'bin/docker-credential-test': `#!/bin/sh\nread host\n[ "$host" = ${hosts[scheme]} ] && echo '${answer}'\n`,
      })
      const helper = space.path('bin/docker-credential-test')
      chmodSync(helper, 0o755)
      const env = {...space.env, PATH: dirname(helper)}
      expect((await craftIn(space, {env})).digest).toBe(release.digest)
    })

    test('says whether credentials are missing or wrong', async () => {
      expect((await refusal(craftIn(workspace()))).message).toMatch('it needs credentials')
      const registry = {server: hosts[scheme], ...LOGIN, password: 'wrong'}
      expect((await refusal(craftIn(workspace(), {registry}))).message).toMatch('are wrong')
    })

    test('keeps another server’s credentials back', async () => {
      const space = workspace()
      const {code} = await refusal(craftIn(space, {registry: {server: hosts.open, ...LOGIN}}))
      expect(code).toBe('REGISTRY_DENIED')
      expect(space.warnings).toEqual([expect.stringContaining('are not sent to')])
    })
  })
})

describe('other registries', () => {
  const manifest = JSON.stringify({schemaVersion: 2, mediaType: IMAGE_TYPE})
  const signature = JSON.stringify({schemaVersion: 2, annotations: {}})

  /** Answers with the first route whose key is in the URL. A number is a status. */
  async function craftFrom(routes, suffix = ':1', space = workspace()) {
    const host = await serve(({url}, response) => {
      const route = Object.entries(routes).find(([part]) => url.includes(part))?.[1] ?? 404
      if (typeof route === 'function') route(response)
      else if (typeof route === 'number') response.writeHead(route).end()
      else response.end(route)
    })
    return space.craft(`${host}/app${suffix}`)
  }

  test.each([
    ['https://sigstore.dev/cosign/sign/v1', 'cosign'],
    ['https://slsa.dev/provenance/v1', undefined],
  ])('the referrers API lists a bundle of %s', async (predicateType, provider) => {
    const bundle = {
      digest: digestOf(signature),
      artifactType: 'application/vnd.dev.sigstore.bundle.v0.3+json',
      annotations: {'dev.sigstore.bundle.predicateType': predicateType},
    }
    const material = await craftFrom({
      'manifests/1': manifest,
      referrers: JSON.stringify({manifests: [bundle]}),
      [bundle.digest]: signature,
    })
    expect(factsOf(material)['signature.provider']).toBe(provider)
  })

  test('a failed signature lookup is a warning', async () => {
    const space = workspace()
    const material = await craftFrom({'manifests/1': manifest, '.sig': 403}, ':1', space)
    expect(factsOf(material).signature).toBeUndefined()
    expect(space.warnings).toEqual([
      expect.stringContaining('Could not look up a cosign signature'),
    ])
  })

  test('a passing failure is retried', async () => {
    const statuses = [503, 200]
    const flaky = (response) => response.writeHead(statuses.shift()).end(manifest)
    expect((await craftFrom({'manifests/1': flaky})).digest).toBe(digestOf(manifest))
  })

  const challenge = (response) =>
    response.writeHead(401, {'www-authenticate': 'Bearer realm="/token"'}).end()

  test.each([
    ['another manifest than was asked for', manifest, `it sent ${digestOf(manifest)}`],
    ['a web page', '<html>', 'not an image manifest'],
    ['an oversized manifest', ' '.repeat(5_000_000), 'larger than the limit of 4 MiB'],
    ['a bad token service', challenge, 'is not HTTPS'],
    ['a dropped connection', (response) => response.destroy(), 'socket hang up'],
  ])('%s is an error', async (_name, answer, reason) => {
    expect((await refusal(craftFrom({manifests: answer}, `@${DIGEST}`))).message).toMatch(reason)
  })
})

describe('an OCI layout', () => {
  function layoutOf(...entries) {
    const files = {'image/oci-layout': {imageLayoutVersion: '1.0.0'}}
    const manifests = entries.map(({annotations, ...manifest}) => {
      const text = JSON.stringify(manifest)
      files[`image/blobs/sha256/${hexOf(digestOf(text))}`] = text
      return {digest: digestOf(text), size: text.length, annotations}
    })
    const space = workspace({...files, 'image/index.json': {manifests}})
    return {...space, digests: manifests.map(({digest}) => digest)}
  }

  test('with one image is detected and named', async () => {
    const annotations = {
      'org.opencontainers.image.ref.name': 'v2',
      'io.containerd.image.name': 'localhost:5000/app:v2',
    }
    const {craft, digests} = layoutOf({annotations})
    const material = await craft('image')
    expect(material).toMatchObject({subjectName: 'oci-layout:v2', digest: digests[0]})
    expect(factsOf(material)).toEqual({'image.tag': 'v2', 'image.is_latest_tag': false})
  })

  test.each([
    ['latest', 'latest'],
    ['1.0', '1.0'],
    ['localhost:5000/app:latest', 'latest'],
    [`localhost:5000/app@${DIGEST}`, undefined],
  ])('with the ref name %s has the tag %s', async (name, tag) => {
    const {craft} = layoutOf({annotations: {'org.opencontainers.image.ref.name': name}})
    expect(factsOf(await craft('image'))['image.tag']).toBe(tag)
  })

  test('with several needs a digest', async () => {
    const {craft, digests} = layoutOf({id: 1}, {id: 2})
    expect((await refusal(craft('image'))).next).toMatch(digests.join(', '))
    expect((await craft(`image@${digests[1]}`)).digest).toBe(digests[1])
    expect((await refusal(craft(`image@${DIGEST}`))).code).toBe('IMAGE_NOT_FOUND')
  })

  test.each([
    [digestOf('{"id":1}'), 'notary'],
    [DIGEST, undefined],
  ])('with a signature of %s', async (digest, provider) => {
    const {craft} = layoutOf({id: 1}, {artifactType: NOTARY_TYPE, subject: {digest}})
    expect(factsOf(await craft('image'))['signature.provider']).toBe(provider)
  })

  test('with an altered manifest or a bad digest is refused', async () => {
    const {craft, write, digests} = layoutOf({id: 1})
    write({[`image/blobs/sha256/${hexOf(digests[0])}`]: {id: 2}})
    expect((await refusal(craft('image'))).message).toMatch('does not have that digest')
    write({'image/index.json': {manifests: [{digest: 'sha256:../../oci-layout', size: 1}]}})
    expect((await refusal(craft('image'))).message).toMatch('must be a SHA-256 digest')
  })
})
