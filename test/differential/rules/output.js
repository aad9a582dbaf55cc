// What the commands print with `-o json`.
import {differs, SHA256, weAdd} from './rule.js'

const STATUS = /: (\w+ )?(init|status|push)$/
const RUN = /: (run|workflow) (list|describe|list failed)$/
const inStatus = {step: STATUS}
const inRun = {step: RUN}
const hashesOf = (materials) => materials.map(({hash}) => hash).join()
const EVALUATION = 'policy_evaluations/*/*'

export const OUTPUT_RULES = [
  weAdd('`policies_not_run`', '**/policies_not_run'),
  weAdd('`policy_outcome`', 'policy_outcome', inStatus),
  weAdd('`with`', `${EVALUATION}/with`, inStatus),
  weAdd('`overridden_inputs`', `**/${EVALUATION}/overridden_inputs`),
  differs("an evaluation's `type` and digest", `${EVALUATION}/type`, {
    ...inStatus,
    theirs: '',
    ours: /^[A-Z_]+$/,
  }),
  differs("an evaluation's `type` and digest", `${EVALUATION}/policy_reference/digest`, {
    ...inStatus,
    theirs: null,
    ours: ({sha256}) => SHA256.test(sha256),
  }),
  differs('Tables differ in layout', 'terminal_output', {theirs: /^4pSM/, ours: /^4pSM/}),

  weAdd('all annotations of a material', 'materials/*/annotations', {
    ...inStatus,
    ours: ({'[]': given}) => Object.keys(given).every((key) => key.startsWith('chainloop.')),
  }),
  weAdd(
    'all annotations of a material',
    'materials/*/annotations/[]/chainloop.material.*',
    inStatus,
  ),
  weAdd('all annotations of a material', '0/annotations', {
    step: /^(material CONTAINER_IMAGE|extra images): add/,
  }),
  weAdd('all annotations of a material', '0/annotations/[]/chainloop.material.sbom.main_*', {
    step: /: add /,
  }),
  differs("the contract's terms", '0/SkipUpload', {
    step: /add kept-out/,
    theirs: false,
    ours: true,
  }),
  differs("the contract's terms", '0/Required', {step: /add left/, theirs: true, ours: false}),
  weAdd("the contract's terms", '0/group', {step: /add left/}),
  differs('every material that it added', '', {
    step: /^(run policy inputs: add|extra archives: add archive)$/,
    theirs: Array.isArray,
    ours: (added) => added.at(-1).type === 'EVIDENCE',
    both: (theirs, ours) => hashesOf(theirs) === hashesOf(ours.slice(0, -1)),
  }),

  differs('the project version', 'workflowMeta/ProjectVersion/id', {theirs: '', ours: '<id>'}),
  differs('the project version', 'workflowMeta/ProjectVersion', {
    theirs: null,
    ours: ({version}) => version === 'v0',
  }),
  differs('the project version', '**/lastRun/projectVersion/id', {theirs: '', ours: '<id>'}),
  weAdd('the project version', '**/lastRun/projectVersion/version'),
  differs('the project version', '**/lastRun/projectVersion/prerelease', {
    theirs: false,
    ours: true,
  }),
  differs('the project version', 'workflowMeta/ProjectVersion/prerelease', {
    step: /: dry /,
    theirs: false,
    ours: true,
  }),
  differs('as the push leaves it', 'workflowMeta/ProjectVersion/prerelease', {
    step: /: release push$/,
    theirs: true,
    ours: false,
  }),
  differs('the organization of a dry run', 'workflowMeta/Organization', {
    step: /: dry /,
    theirs: '',
    ours: 'default',
  }),

  weAdd('`contractName`', '**/contractName', inRun),
  weAdd('`policyOutcome`', '**/policyOutcome', inRun),
  weAdd('`attestationDigest`', '**/attestationDigest', inRun),
  weAdd('the whole `workflow`', ['**/workflow/contractRevisionLatest', '**/lastRun/workflow']),
  weAdd('an empty `description`', '**/description', {step: /: (run|workflow) /, ours: ''}),
  differs('`policyStatus` is `N/A`', '**/policyStatus', {theirs: 'passed', ours: 'N/A'}),
  weAdd('`_type` and `predicateType`', ['_type', 'predicateType'], {step: /run statement$/}),
  weAdd('where Chainloop prints nothing', '', {step: /: verify$/, ours: ({verified}) => verified}),
  weAdd('where Chainloop prints nothing', '', {step: /: artifact upload$/}),
]
