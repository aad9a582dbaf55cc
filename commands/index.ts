import type {CommandClass} from '../src/cli/command.ts'
import {runProgram} from '../src/cli/main.ts'
import type {Program} from '../src/cli/program.ts'
import {kindSlug, type Kind} from '../src/model/resources.ts'

const VERBS = ['list', 'describe', 'apply', 'delete'] as const

async function loadOfKind(
  kind: Kind,
  verb: (typeof VERBS)[number],
): Promise<{default: CommandClass}> {
  const factories = await import('./by-kind.ts')
  return {default: factories[`${verb}Command`](kind)}
}

/** Chainloop's `KIND list|describe|apply|delete`, as other spellings of the general commands. */
function commandsOfKind(kind: Kind): Program['commands'] {
  return Object.fromEntries(
    VERBS.map((verb) => [`${kindSlug(kind)} ${verb}`, () => loadOfKind(kind, verb)]),
  )
}

/** In the order that help lists them. */
export const commands: Program['commands'] = {
  apply: () => import('./apply.ts'),
  diff: () => import('./diff.ts'),
  validate: () => import('./validate.ts'),
  get: () => import('./get.ts'),
  describe: () => import('./describe.ts'),
  history: () => import('./history.ts'),
  delete: () => import('./delete.ts'),
  explain: () => import('./explain.ts'),

  'attestation init': () => import('./attestation/init.ts'),
  'attestation add': () => import('./attestation/add.ts'),
  'attestation status': () => import('./attestation/status.ts'),
  'attestation push': () => import('./attestation/push.ts'),
  'attestation reset': () => import('./attestation/reset.ts'),
  'attestation verify': () => import('./attestation/verify.ts'),
  'attestation trust-root': () => import('./attestation/trust-root.ts'),

  'workflow list': () => import('./workflow/list.ts'),
  'workflow describe': () => import('./workflow/describe.ts'),
  'workflow create': () => import('./workflow/create.ts'),
  'workflow update': () => import('./workflow/update.ts'),
  'workflow run list': () => import('./workflow/run-list.ts'),
  'workflow run describe': () => import('./workflow/run-describe.ts'),
  'workflow contract list': () => import('./workflow/contract-list.ts'),
  'workflow contract describe': () => import('./workflow/contract-describe.ts'),
  'workflow contract apply': () => import('./workflow/contract-apply.ts'),
  'workflow contract create': () => import('./workflow/contract-create.ts'),
  'workflow contract update': () => import('./workflow/contract-update.ts'),
  'workflow contract delete': () => loadOfKind('Contract', 'delete'),

  ...commandsOfKind('Policy'),
  'policy develop init': () => import('./policy/init.ts'),
  'policy develop lint': () => import('./policy/lint.ts'),
  'policy develop eval': () => import('./policy/eval.ts'),
  'policy develop test': () => import('./policy/test.ts'),
  'policy develop query': () => import('./policy/query.ts'),
  ...commandsOfKind('PolicyGroup'),
  ...commandsOfKind('Requirement'),
  'requirement coverage': () => import('./compliance/coverage.ts'),
  ...commandsOfKind('Framework'),
  'framework describe': () => import('./compliance/framework-describe.ts'),
  ...commandsOfKind('Product'),

  'compliance status': () => import('./compliance/status.ts'),
  'compliance report': () => import('./compliance/report.ts'),
  'proof submit': () => import('./compliance/proof-submit.ts'),
  'proof list': () => import('./compliance/proof-list.ts'),
  'project list': () => import('./compliance/project-list.ts'),
  'org create': () => import('./org/create.ts'),
  'org list': () => import('./org/list.ts'),
  'org set': () => import('./org/set.ts'),
  'org describe': () => import('./org/describe.ts'),
  'org update': () => import('./org/update.ts'),
  'org api-token create': () => import('./org/token-create.ts'),
  'org api-token list': () => import('./org/token-list.ts'),
  'org api-token revoke': () => import('./org/token-revoke.ts'),
  'audit list': () => import('./audit/list.ts'),
  'trace init': () => import('./trace/init.ts'),
  'trace status': () => import('./trace/status.ts'),
  'trace blame': () => import('./trace/blame.ts'),
  'trace why': () => import('./trace/why.ts'),
  'trace list': () => import('./trace/list.ts'),
  'trace show': () => import('./trace/show.ts'),
  'trace search': () => import('./trace/search.ts'),
  'trace edits': () => import('./trace/edits.ts'),
  'trace stats': () => import('./trace/stats.ts'),
  'trace report': () => import('./trace/report.ts'),
  'trace commit': () => import('./trace/commit.ts'),
  'trace uninstall': () => import('./trace/uninstall.ts'),
  'trace hook': () => import('./trace/hook.ts'),

  'artifact upload': () => import('./artifact/upload.ts'),
  'artifact download': () => import('./artifact/download.ts'),
  discover: () => import('./discover.ts'),

  proxy: () => import('./proxy.ts'),

  dashboard: () => import('./dashboard.ts'),
  export: () => import('./export.ts'),
  import: () => import('./import.ts'),

  serve: () => import('./serve.ts'),
  'ca create': () => import('./ca/create.ts'),
  'config save': () => import('./config/save.ts'),
  'config view': () => import('./config/view.ts'),
  'config reset': () => import('./config/reset.ts'),
  version: () => import('./version.ts'),
}

const topics: Program['topics'] = {
  '': 'Compliance as code: apply contracts and policies from Git, then attest builds against them.',
  attestation: "Record a build's evidence, judge it and sign it (alias: att).",
  workflow: 'Workflows, their runs and their contracts (alias: wf).',
  'workflow run': 'Runs of workflows, and their attestations.',
  'workflow contract': "Contracts, by Chainloop's commands.",
  policy: 'Policies: Rego that judges evidence.',
  'policy develop': 'Write, check and try policies, with no store or server (alias: devel).',
  'policy-group': 'Policy groups: materials and policies that contracts share.',
  requirement: 'Requirements: the rules of a framework.',
  framework: 'Frameworks: requirements arranged in sections.',
  product: 'Products: projects that are released together, and their frameworks.',
  compliance: 'Whether a release complies, and why not.',
  proof: 'Manual proofs: files that people submit for a requirement.',
  project: 'Projects, which runs create.',
  org: 'Organizations, their settings and their tokens (alias: organization).',
  'org api-token': 'Tokens, each with a role in one organization (alias: token).',
  audit: 'Who changed what, and when.',
  trace: 'AI provenance: which lines an agent wrote, and why.',
  artifact: 'Files in the control plane, by digest.',
  ca: "The certificate authority behind a server's keyless signatures.",
  config: 'The saved control plane and token.',
}

export function main(argv: string[], root: string): Promise<number> {
  return runProgram({root, commands, topics}, argv)
}
