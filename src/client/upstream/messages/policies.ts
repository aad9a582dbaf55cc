import {choice, flag, list, mapOf, message, optional, text} from '../grpc/protobuf.ts'
import {method} from './common.ts'

// These fields have the names of a resource's keys, so that a decoded message is its document.

const materialKind = choice([
  undefined,
  'STRING',
  'CONTAINER_IMAGE',
  'ARTIFACT',
  'SBOM_CYCLONEDX_JSON',
  'SBOM_SPDX_JSON',
  'JUNIT_XML',
  'OPENVEX',
  'CSAF_VEX',
  'SARIF',
  'HELM_CHART',
  'EVIDENCE',
  'ATTESTATION',
  'CSAF_INFORMATIONAL_ADVISORY',
  'CSAF_SECURITY_ADVISORY',
  'CSAF_SECURITY_INCIDENT_RESPONSE',
  'GITLAB_SECURITY_REPORT',
  'ZAP_DAST_ZIP',
  'BLACKDUCK_SCA_JSON',
  'TWISTCLI_SCAN_JSON',
  'GHAS_CODE_SCAN',
  'GHAS_SECRET_SCAN',
  'GHAS_DEPENDENCY_SCAN',
  'JACOCO_XML',
  'SLSA_PROVENANCE',
  'CHAINLOOP_RUNNER_CONTEXT',
  'CHAINLOOP_PR_INFO',
  'GITLEAKS_JSON',
  'CHAINLOOP_AI_AGENT_CONFIG',
  'CHAINLOOP_AI_CODING_SESSION',
  'OPENAPI_SPEC',
  'ASYNCAPI_SPEC',
  'GRAPHQL_SPEC',
  'YELP_DETECT_SECRETS_BASELINE',
  'SYSINTERNALS_SIGCHECK',
  'SYSINTERNALS_ACCESSCHK',
  'CERTCC_DRANZER',
  'OSSF_SCORECARD_JSON',
  'RADAMSA_REPORT',
  'RADAMSA_CRASHES',
  'TRUFFLEHOG_JSON',
  'COBERTURA_XML',
  'CHECKMARX_JSON',
])
const matchMode = choice([undefined, 'EXACT', 'PREFIX'])
const phase = choice([undefined, 'INIT', undefined, 'PUSH'])
const someText = optional(text)
const someFlag = optional(flag)

const metadata = message({
  name: [3, text],
  description: [4, someText],
  annotations: [5, optional(mapOf(text))],
  finding_type: [7, someText],
})

const input = message({
  name: [1, text],
  description: [2, someText],
  required: [3, someFlag],
  default: [4, someText],
})

const script = message({
  path: [1, someText],
  embedded: [2, someText],
  kind: [3, materialKind],
  ref: [4, someText],
  attestation_phases: [5, optional(list(phase))],
})

const policySpec = message({
  path: [1, someText],
  embedded: [2, someText],
  type: [3, materialKind],
  policies: [4, optional(list(script))],
  inputs: [5, optional(list(input))],
})

const policy = message({
  apiVersion: [1, text],
  kind: [2, text],
  metadata: [3, metadata],
  spec: [4, policySpec],
})

const attachment = message({
  ref: [1, someText],
  embedded: [2, optional(policy)],
  selector: [3, optional(message({name: [1, someText], match_mode: [2, matchMode]}))],
  disabled: [4, someFlag],
  with: [5, optional(mapOf(text))],
  requirements: [6, optional(list(text))],
  gate: [7, someFlag],
})

const groupMaterial = message({
  type: [1, materialKind],
  name: [2, someText],
  optional: [3, someFlag],
  match_mode: [4, matchMode],
  policies: [6, optional(list(attachment))],
})

const members = message({
  materials: [1, optional(list(groupMaterial))],
  attestation: [2, optional(list(attachment))],
})

const group = message({
  apiVersion: [1, text],
  kind: [2, text],
  metadata: [3, metadata],
  spec: [4, message({policies: [1, optional(members)], inputs: [2, optional(list(input))]})],
})

/** `name` may end in a digest pin. */
const wanted = message({provider: [1, text], name: [2, text], organization: [3, text]})
const origin = message({uri: [1, text], digest: [2, text]})

export const GET_POLICY = method(
  'AttestationService/GetPolicy',
  wanted,
  message({document: [1, policy], origin: [2, origin]}),
)

export const GET_GROUP = method(
  'AttestationService/GetPolicyGroup',
  wanted,
  message({document: [1, group], origin: [2, origin]}),
)
