// Contracts and policy files.
import {differs, present, SHA256, weAccept, weAdd, weOmit, weRefuse} from './rule.js'

const RESOLVED = 'A stored contract is the resolved one'
const AS_IN_YAML = '`bodyV1` has kinds by name and attachments as in YAML'
const ATTACHMENT = '**/bodyV1/policies/*/*'

export const RESOURCE_RULES = [
  weAdd('where Chainloop prints nothing', '', {step: /: apply$/, ours: ({changes}) => changes}),
  weAdd('where Chainloop prints nothing', '', {
    step: /: lint$/,
    ours: {Valid: true, Errors: [], Warnings: []},
  }),
  weRefuse('Rego are checked', 'cyclonedx-banned-licenses.yaml: apply', /var license is unsafe/),
  weRefuse('`lint` checks embedded', 'cyclonedx-banned-licenses.yaml: lint', /1 issue found/),

  weAccept('a policy that names no kind', /trivy-vulns.yaml: eval /, /no execution branch/),
  weRefuse('references, inputs', 'skynet/contract.yaml: apply', /There is no file/),
  weAccept('with no policy provider', /^contract .*: apply$/, /policy providers not configured/),
  weAccept('A legacy contract', 'source-code.yaml: apply', /missing 'kind' field/),
  weRefuse('when it cannot verify', 'bundle_valid_nomaterial.json', /has no certificate/),
  weRefuse('when it cannot verify', 'bundle_with_bad_timestamp.json', /timestamp is damaged/),

  weAdd('`changes` after a write', 'changes', {step: /: contract (apply|create|update)/}),
  differs("each workflow's `projectName`", '**/workflowRefs/*/projectName', {
    theirs: '',
    ours: 'shop',
  }),
  differs(RESOLVED, '**/rawBody/body', {theirs: present, ours: /^apiVersion: /}),
  differs(RESOLVED, '**/rawBody/format', {theirs: 'FORMAT_JSON', ours: 'FORMAT_YAML'}),
  differs('`id` is its digest', ['revision/id', 'workflowRun/contractVersion/id'], {
    theirs: '<id>',
    ours: SHA256,
  }),
  differs(AS_IN_YAML, ['**/bodyV1/materials/*/type', '**/bodyV1/runner/type'], {
    theirs: Number.isInteger,
    ours: /^[A-Z_]+$/,
  }),
  weOmit(AS_IN_YAML, `${ATTACHMENT}/Policy`),
  weAdd(AS_IN_YAML, `${ATTACHMENT}/ref`, {step: /^gRPC/}),
  weAdd(RESOLVED, [`${ATTACHMENT}/embedded`, '**/bodyV1/policy_groups/*/embedded']),
  weOmit(RESOLVED, '**/bodyV1/policy_groups/*/ref'),
]
