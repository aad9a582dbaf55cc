import {contract, policy, yaml} from '../support/resources.js'
import {INIT} from '../support/runs.js'
import {sandbox} from '../support/sandbox.js'

const RULES = {
  directly: 'text := base64.decode(input.chainloop_metadata.content)',
  'through a variable':
    'about := input.chainloop_metadata\ntext := base64.decode(object.get(about, "content", ""))',
}
const FORBIDS = 'violations contains "it is a draft" if contains(text, "DRAFT")'

test.each(Object.keys(RULES))('a policy that reads the file %s is shown it', async (how) => {
  const box = sandbox()
  const rules = (gate) => ({
    materials: [{type: 'EVIDENCE', name: 'notes'}],
    policies: {materials: [{ref: 'file://final.yaml', gate}]},
  })
  box.write({
    'final.yaml': yaml(policy('final', `${RULES[how]}\n${FORBIDS}`)),
    'advice.yaml': yaml(contract('checks', rules(false))),
    'gate.yaml': yaml(contract('checks', rules(true))),
    'draft.json': {title: 'DRAFT of the notes'},
    'final.json': {title: 'The notes'},
  })
  const violationsIn = async (file) =>
    (await box.json(`policy develop eval --policy final.yaml --material ${file}`)).result.violations
  expect(await violationsIn('draft.json')).toEqual(['it is a draft'])
  expect(await violationsIn('final.json')).toEqual([])

  await box.ok('apply -f advice.yaml')
  await box.ok(`${INIT} --contract checks`)
  await box.ok('attestation add --name notes --value draft.json')
  expect((await box.ok('attestation push')).stdout).toContain('it is a draft')
  expect((await box.run('diff -f gate.yaml --impact')).stdout).toContain('it is a draft')
})
