import {readdirSync, readFileSync} from 'node:fs'
import {corpusPath, describeCorpus} from '../support/corpus.js'
import {ACCEPTED, ACCEPTED_WHEN_NAMED, REFUSED, rowsOf} from './corpus-files.js'
import {refusal, workspace} from './support.js'

describeCorpus('upstream’s material files', () => {
  const cwd = corpusPath('chainloop/materials')
  // The leading dot keeps a layout that has gone from being taken for an image's name.
  const craft = (name, kind) => workspace().craft(`./${name}`, {cwd, kind})

  test('are all listed here', () => {
    const listed = [...rowsOf(ACCEPTED), ...rowsOf(ACCEPTED_WHEN_NAMED), ...REFUSED]
    const layouts = readdirSync(`${cwd}/oci-layouts`).map((name) => `oci-layouts/${name}`)
    const files = readdirSync(cwd).filter((name) => name !== 'oci-layouts')
    expect(listed.map(([name]) => name).sort()).toEqual([...files, ...layouts].sort())
  })

  test.each(rowsOf(ACCEPTED))('%s is detected as %s', async (name, kind) => {
    const material = await craft(name)
    expect(material.kind).toBe(kind)
    expect(await material.policyInput()).toEqual(expect.any(Object))
  })

  test.each(rowsOf(ACCEPTED_WHEN_NAMED))('%s is accepted as %s', async (name, kind) => {
    expect(await (await craft(name, kind)).policyInput()).not.toEqual({})
  })

  test.each(REFUSED)('%s is refused as %s: %s', async (name, kind, reason) => {
    expect((await refusal(craft(name, kind))).message).toMatch(reason)
  })

  test.each(['containerd', 'oras', 'zarf'])('each image of %s resolves by digest', async (name) => {
    const {manifests} = JSON.parse(readFileSync(`${cwd}/oci-layouts/${name}/index.json`, 'utf8'))
    const images = await Promise.all(
      manifests.map(({digest}) => craft(`oci-layouts/${name}@${digest}`)),
    )
    expect(images.map(({digest}) => digest)).toEqual(manifests.map(({digest}) => digest))
  })
})
