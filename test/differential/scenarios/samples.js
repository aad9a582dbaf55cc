// Materials of the kinds that the corpus lacks, and shapes of the others that it does not have.
import {agentConfig, codingSession, cycloneDx, sarif, spdx} from '../../materials/samples.js'

const XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
const RULE = '*'.repeat(79)

const junit = `${XML}<testsuites name="all" tests="5">
  <testsuite name="outer" package="shop" tests="5" time="9">
    <properties><property name="jdk" value="21"/></properties>
    <testcase name="passes" classname="Cart" time="0.123"><system-out> said </system-out></testcase>
    <testcase name="fails" classname="Cart" time="1,234.5">
      <failure message="1 &lt; 2" type="Assertion"><![CDATA[at <line> 3]]>
      </failure>
    </testcase>
    <testcase name="breaks" time="1.1"><error type="Io"/><system-err>bad</system-err></testcase>
    <testcase name="waits" time=""><skipped message="later"/></testcase>
    <testsuite name="inner"><testcase name="deep" time="0.000001"/></testsuite>
    <system-out>
      suite output
    </system-out>
  </testsuite>
  <testsuite name="none"/>
</testsuites>`

const cobertura = `${XML}<coverage line-rate="0.5" branch-rate="NaN" version="7" timestamp="1700000000">
  <sources><source>/src</source><source> /lib </source></sources>
  <packages><package name="shop" line-rate="1.0" complexity="2.5"><classes>
    <class name="Cart" filename="cart.py" line-rate="0.3333">
      <methods><method name="add" signature="()V"><lines><line number="2" hits="3"/></lines></method></methods>
      <lines><line number="2" hits="3" branch="true" condition-coverage="50% (1/2)"/></lines>
    </class>
    <class name="Empty"><methods/><lines/></class>
  </classes></package><package name="bare"/></packages>
</coverage>`

const dranzer = `${RULE}
{0A0A0A0A-1111-2222-3333-444444444444}-Shop.Basket
ERROR - Access violation (0xc0000005)
${RULE}
Testing COM Object - {0A0A0A0A-1111-2222-3333-444444444444} Shop.Basket
${RULE}
COM Object Filename : basket.ocx
Major Version       : 3
${RULE}
Invoking Method                 - IBasket::void Fill([in] BSTR item<aaaa.....{10240}>)
${RULE}
Test Engine Version: $Rev: 96 $
${RULE}
Number of COM Objects                   4
Number of COM Objects With Kill Bit     1
Number of COM Objects Failed Test       1
`

const leak = {
  DetectorName: 'Example',
  Verified: true,
  Raw: 'word',
  SourceMetadata: {Data: {}},
  X: 1,
}
const pullRequest = {
  platform: 'github',
  type: 'pull_request',
  number: '7',
  url: 'https://example.com/pull/7',
  author: {login: 'someone', type: 'User'},
}
const image = {type: 'container', name: 'registry.example.com/shop:1.4', version: 'sha256:ab'}
const wrapped = (id, data) => ({'chainloop.material.evidence.id': id, data})

/** As `[file name, kind, content]`. */
export const SAMPLES = [
  ['outcomes.xml', 'JUNIT_XML', junit],
  ['classes.xml', 'COBERTURA_XML', cobertura],
  ['dranzer.txt', 'CERTCC_DRANZER', dranzer],
  ['radamsa.txt', 'RADAMSA_REPORT', 'seed: 12\nnth: 1, path: "a, b", length: 9, pattern: once\n'],
  ['crash.bin', 'RADAMSA_CRASHES', new Uint8Array([0, 255, 1])],
  ['leaks.jsonl', 'TRUFFLEHOG_JSON', `${JSON.stringify(leak)}\n{"DetectorName": "Other"}\n`],
  ['gitleaks.json', 'GITLEAKS_JSON', [{RuleID: 'key', Fingerprint: 'a:key:1'}]],
  ['alerts.json', 'GHAS_SECRET_SCAN', [{number: 1, secret_type: 'key'}]],
  ['pull.json', 'CHAINLOOP_PR_INFO', wrapped('CHAINLOOP_PR_INFO', pullRequest)],
  ['agent.json', 'CHAINLOOP_AI_AGENT_CONFIG', wrapped('CHAINLOOP_AI_AGENT_CONFIG', agentConfig)],
  [
    'session.json',
    'CHAINLOOP_AI_CODING_SESSION',
    wrapped('CHAINLOOP_AI_CODING_SESSION', codingSession),
  ],
  ['application.json', 'SBOM_CYCLONEDX_JSON', cycloneDx],
  ['image.json', 'SBOM_CYCLONEDX_JSON', {...cycloneDx, metadata: {component: image}}],
  ['no-subject.json', 'SBOM_CYCLONEDX_JSON', {...cycloneDx, metadata: {}, vulnerabilities: []}],
  [
    'odd-tools.json',
    'SBOM_CYCLONEDX_JSON',
    {...cycloneDx, metadata: {tools: [{name: 'a&b <c>'}, {vendor: 'v', version: '2'}]}},
  ],
  ['described.json', 'SBOM_SPDX_JSON', spdx],
  ['no-schema.json', 'SARIF', sarif],
  ['scalar.json', 'EVIDENCE', '7'],
  ['list.json', 'EVIDENCE', [1, {a: null}]],
  ['own-keys.json', 'EVIDENCE', {args: {a: 1}, chainloop_metadata: {b: 2}}],
]
