import {differs, endingIn, present, weAccept, weAdd, weOmit, weRefuse} from './rule.js'

const METADATA = 'debug_info/inputs/0/chainloop_metadata'
const each = (verb, files) => files.split(/\s+/).map((file) => `${verb} ${file}`)
const detected = (entry, file, theirs, ours) =>
  differs(entry, '', {step: endingIn(`: detect ${file}`), theirs, ours})

const BROKEN = `asyncapi-invalid.json blackduck_sca_missing_fields.json invalid.graphql
  openapi-invalid.json swagger-2.0-invalid.json scorecard-no-score.json
  sbom.cyclonedx-invalid-schema.json`
const NOT_JSON = `asyncapi-3.0.yaml openapi-2.0.yaml openapi-3.1.yaml openapi-3.2.yaml
  schema.graphql valid-chart.tgz empty-values.tgz zap_scan.zip`

function acceptedSarif(entry, file) {
  return [
    weAccept(entry, [`input ${file}`, `add ${file}`], /invalid SARIF file/),
    weAdd(entry, file, {step: /^material SARIF: attested$/}),
    detected(entry, file, 'ARTIFACT', 'SARIF'),
  ].flat()
}

export const MATERIAL_RULES = [
  weRefuse('a broken report as an ARTIFACT', each('detect', BROKEN), /Not a valid/),
  weRefuse('a mistyped path', 'add missing file', /no such file/),
  weRefuse(
    'a layout of several images',
    each('detect', 'oci-layouts/containerd oci-layouts/oras oci-layouts/zarf'),
    /holds 3 images/,
  ),
  ['empty_array.json', 'gitleaks-report-clean.json'].flatMap((file) =>
    detected('`[]` is not detected', file, 'GITLEAKS_JSON', 'ARTIFACT'),
  ),
  detected(
    'nor a blank file as `GRAPHQL_SPEC`',
    'trufflehog-empty.json',
    'GRAPHQL_SPEC',
    'ARTIFACT',
  ),
  acceptedSarif('raw control characters', 'report-control-chars.sarif'),
  weAccept('raw control characters', /: eval .*control-chars/, /invalid SARIF file/),
  acceptedSarif('SARIF without `$schema`', 'Samples/no-schema.json'),
  weAccept('need not be known', 'material ATTESTATION: push', /dependent attestation not found/),
  differs('need not be known', 'step', {step: /ATTESTATION: attested$/, theirs: false, ours: true}),

  weAdd(
    '`size` is kept on SARIF and CSAF',
    ['**/annotations/chainloop.material.size', '**/annotations/[]/chainloop.material.size'],
    {step: /^(material (SARIF|CSAF)|descriptors|attach SARIF)/},
  ),
  weAdd('`sbom.vulnerabilities_count`', '**/chainloop.material.sbom.vulnerabilities_count'),
  weAdd("An OCI layout's ref name", '**/chainloop.material.image.tag', {ours: 'v1.51.0'}),
  differs("An OCI layout's ref name", '0/tag', {theirs: '', ours: 'v1.51.0'}),
  differs('`image.is_latest_tag` is true', '**/chainloop.material.image.is_latest_tag', {
    step: /^material CONTAINER_IMAGE: (input .*@sha256:c+|attested)$/,
    theirs: false,
    ours: true,
  }),
  differs('An empty TruffleHog report', ['**/hash', '**/digest/sha256'], {
    theirs: /4f53cda18c2baa0c0354bb5f9a3ecbe5ed12ab4d8e11ba873c2f11161202b945$/,
    ours: /e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855$/,
  }),
  differs('An empty TruffleHog report', '**/chainloop.material.size', {
    step: /^(material TRUFFLEHOG_JSON|descriptors)/,
    theirs: '2',
    ours: '0',
  }),

  weAccept('can be evaluated', each('input', NOT_JSON), /failed to parse input/),
  weAccept("ARTIFACT as a policy's kind", /^material ARTIFACT: input /, /must not be in list/),
  weOmit('`eval` shows the metadata that `add` would', [
    `${METADATA}/content`,
    `${METADATA}/annotations/chainloop.material.cas.inline`,
  ]),
  weAdd(
    '`eval` shows the metadata that `add` would',
    `${METADATA}/annotations/chainloop.material.*`,
  ),
  weAdd('in the flat, published form', 'debug_info/inputs/0/*', {step: /^material CHAINLOOP_AI_/}),
  differs('XML comments', 'debug_info/inputs/0/elements/*/tests/*/error/body', {
    theirs: /<!--/,
    ours: present,
    both: (theirs, ours) => theirs.replace(/<!--.*?-->/gs, '') === ours,
  }),
]
