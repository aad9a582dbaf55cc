import {readFileSync} from 'node:fs'
import {join} from 'node:path'
import {gzipSync} from 'node:zlib'
import {materialKinds} from '../../src/materials/kinds.ts'
import {projectRoot} from '../support/project.js'
import * as samples from './samples.js'
import {craftContent, refusal, tgzOf, zipOf} from './support.js'

const SLSA = 'https://slsa.dev/provenance/v1'
const tool = (name, version) => ({'tool.name': name, ...(version && {'tool.version': version})})

const csafCases = [
  'VEX',
  'INFORMATIONAL_ADVISORY',
  'SECURITY_ADVISORY',
  'SECURITY_INCIDENT_RESPONSE',
]
  .map((name) => `CSAF_${name}`)
  .map((kind) => ({
    kind,
    content: samples.csaf(kind.toLowerCase()),
    facts: tool('adviser', '4'),
    wrong: [samples.csaf('csaf_base'), `document.category must be "${kind.toLowerCase()}"`],
  }))

const accessChk = `Accesschk v6.15 - Reports effective permissions

C:\\app.exe
  RW EXAMPLE\\Admins
\tFILE_ALL_ACCESS
  R  Everyone
Spooler
  DESCRIPTOR FLAGS:
      [SE_DACL_PRESENT]
  OWNER: EXAMPLE\\System
  [0] ACCESS_ALLOWED_ACE_TYPE: Everyone
          [INHERITED_ACE]
\tSERVICE_START
`

const dranzer = `Testing COM Object - {AB-12} Viewer Control
File Version : 1.0
Invoking Method - Viewer::Open
*** Access Violation ***
Access violation at 0x10 :Bad write on 0x41
{AB-12}-Viewer Control
ERROR - COM Object Exception Occurred (0xfffffff9)
Test Engine Version: $Rev: 96 $
Number of COM Objects                  2
Number of COM Objects Failed Test      1
`

/** `input` defaults to the content itself. `named` kinds are never detected. */
const cases = [
  ...csafCases,
  {
    kind: 'SBOM_CYCLONEDX_JSON',
    content: samples.cycloneDx,
    facts: {
      ...tool('bommer', '2.0'),
      tools: '["bommer@2.0"]',
      'sbom.main_component.name': 'café',
      'sbom.main_component.type': 'application',
      'sbom.main_component.version': '1.4.0',
    },
    wrong: [samples.spdx, 'bomFormat is missing'],
  },
  {
    kind: 'SBOM_SPDX_JSON',
    content: samples.spdx,
    facts: {
      ...tool('bommer', '2.0-rc1'),
      tools: '["bommer@2.0-rc1"]',
      'sbom.main_component.name': 'index.docker.io/library/app',
      'sbom.main_component.type': 'container',
      'sbom.main_component.version': '1',
    },
    wrong: [{...samples.spdx, packages: [{name: 7}]}, 'packages[0].name must be text, not 7'],
  },
  {
    kind: 'SARIF',
    content: samples.sarif,
    facts: tool('linter', '3'),
    wrong: [{version: '2.1.0', runs: [{}]}, 'runs[0].tool is missing'],
  },
  {
    kind: 'OPENVEX',
    content: {'@id': 'urn:vex:1', statements: [{vulnerability: {name: 'V-1'}, status: 'fixed'}]},
    wrong: [{statements: []}, '@id is missing'],
  },
  {
    kind: 'GITLAB_SECURITY_REPORT',
    content: {scan: {type: 'sast', analyzer: {name: 'scan', version: '1'}}, vulnerabilities: []},
    facts: tool('scan', '1'),
    wrong: [{scan: {type: 'lint'}}, 'scan.type must be one of'],
  },
  {
    kind: 'GITLEAKS_JSON',
    content: [{RuleID: 'key', Fingerprint: 'a:key:1'}],
    facts: tool('gitleaks'),
    wrong: ['null', 'the document must be a report, not null'],
  },
  {
    kind: 'YELP_DETECT_SECRETS_BASELINE',
    content: {version: '1.5.0', plugins_used: [], results: {'a.txt': [{type: 'Key'}]}},
    facts: tool('detect-secrets', '1.5.0'),
    wrong: [{version: '1', plugins_used: [], results: {'a.txt': 1}}, 'results["a.txt"] must be'],
  },
  {
    kind: 'OSSF_SCORECARD_JSON',
    content: {
      date: '2030-01-31',
      repo: {name: 'example.com/app'},
      scorecard: {version: 'v5', commit: 'abc'},
      score: 7.5,
      checks: [],
    },
    facts: {...tool('scorecard', 'v5'), 'scorecard.score': '7.5'},
    wrong: [{scorecard: {version: 'v5'}}, 'date is missing'],
  },
  {
    kind: 'BLACKDUCK_SCA_JSON',
    content: {
      detailedVulnerabilities: [],
      detailedCodeLocations: [],
      detailedProjectVersionCustomFields: [],
    },
    wrong: [{detailedVulnerabilities: []}, 'detailedCodeLocations is missing'],
  },
  {
    kind: 'TWISTCLI_SCAN_JSON',
    content: {results: [{id: 'x'}], consoleURL: 'https://example.com'},
    wrong: [{results: null, consoleURL: 'https://example.com'}, 'results must be present'],
  },
  {
    kind: 'GHAS_CODE_SCAN',
    named: true,
    content: [{tool: {}}],
    wrong: [[{tool: {}}, {}], '[1].tool'],
  },
  {kind: 'GHAS_SECRET_SCAN', named: true, content: [], wrong: [[{}], '[0].secret_type']},
  {
    kind: 'GHAS_DEPENDENCY_SCAN',
    named: true,
    content: [{dependency: {}}],
    wrong: [{message: 'Not Found'}, 'the document must be a list'],
  },
  {
    kind: 'CHECKMARX_JSON',
    named: true,
    content: {scanID: '1', results: ['sast', 'KICS', 'other'].map((type) => ({type, data: {}}))},
    facts: {...tool('checkmarx'), 'scan.types': 'iac,sast'},
    wrong: [{scanID: '1'}, 'results is missing'],
  },
  {
    kind: 'OVERSECURED_JSON',
    named: true,
    content: {header: {scan: {id: '1'}, app: {platform: 'ios'}}, vulnerabilities: null},
    facts: tool('oversecured'),
    wrong: [{vulnerabilities: []}, 'header is missing'],
  },
  {
    kind: 'TRUFFLEHOG_JSON',
    named: true,
    content: '{"DetectorName":"A","Verified":true,"RawV2":"x"}\n\n{\n  "DetectorName": "B"\n}\n',
    facts: tool('trufflehog'),
    input: {
      elements: [
        expect.objectContaining({DetectorName: 'A', Verified: true, Raw: '', SourceMetadata: {}}),
        expect.objectContaining({DetectorName: 'B', Verified: false}),
      ],
    },
    wrong: ['{"DetectorName":"A"}\n{"level":"info"}\n', /^report:2: .*DetectorName is missing/],
  },
  {
    kind: 'CHAINLOOP_RUNNER_CONTEXT',
    content: {meta: {id: '1'}, data: {tool: 't', provider: 'p', repos: [{repository: 'app'}]}},
    wrong: [{meta: {id: '1'}, data: {}}, 'data.tool is missing'],
  },
  {
    kind: 'CHAINLOOP_PR_INFO',
    named: true,
    content: {data: {platform: 'github', type: 'pull_request', number: '1', url: 'u', author: 'a'}},
    wrong: [{data: {platform: 'svn'}}, 'data.platform must be one of "github", "gitlab"'],
  },
  {
    kind: 'CHAINLOOP_AI_AGENT_CONFIG',
    content: {data: samples.agentConfig},
    facts: {'aiagent.name': 'claude'},
    input: {
      ...samples.agentConfig,
      data: samples.agentConfig,
      schema_version: '0.1',
      captured_at: expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:]{8}Z$/),
    },
    wrong: [{...samples.agentConfig, mcp_server: []}, '(did you mean mcp_servers?)'],
  },
  {
    kind: 'CHAINLOOP_AI_CODING_SESSION',
    content: {data: samples.codingSession},
    facts: {'aiagent.name': 'claude-code', 'aiagent.model': 'model-1'},
    input: {
      ...samples.codingSession,
      data: samples.codingSession,
      captured_at: '2030-01-31T12:01:00Z',
    },
    wrong: [{data: {...samples.codingSession, session: {}}}, 'data.session.id is missing'],
  },
  {
    kind: 'ATTESTATION',
    content: samples.envelopeOf('chainloop.dev/attestation/v0.2'),
    input: expect.objectContaining({predicate: {builder: 'ci'}}),
    wrong: [samples.envelopeOf(SLSA), 'predicateType must be "chainloop.dev/attestation/v0.2"'],
  },
  {
    kind: 'SLSA_PROVENANCE',
    content: {dsseEnvelope: samples.envelopeOf(SLSA)},
    wrong: [samples.envelopeOf(SLSA), 'dsseEnvelope is missing'],
  },
  {
    kind: 'OPENAPI_SPEC',
    content: 'info: {title: Shop, version: "1"}\npaths: {}\nx-on: 2030-01-31\nswagger: 2.0\n',
    facts: {'api.name': 'Shop', 'api.version': '1', 'api.spec_version': '2.0'},
    input: {swagger: '2.0', info: {title: 'Shop', version: '1'}, paths: {}, 'x-on': '2030-01-31'},
    wrong: ['openapi: 3.0.3\npaths: {}\ninfo:\n  title: Shop\n', /^report:4:3: .*info.version is/],
  },
  {
    kind: 'ASYNCAPI_SPEC',
    content: {
      asyncapi: '2.4.0',
      info: {title: 'Bus', version: '1'},
      servers: {b: {url: 'b', protocol: 'mqtt'}, a: {url: 'a', protocol: 'amqp'}},
      channels: {},
    },
    facts: {
      'api.name': 'Bus',
      'api.version': '1',
      'api.spec_version': '2.4.0',
      'api.protocol': 'amqp',
    },
    wrong: [{asyncapi: '3.0.0'}, 'info is missing'],
  },
  {
    kind: 'GRAPHQL_SPEC',
    content: 'directive @auth on FIELD\ntype Query { id: ID }\nscalar Day\n',
    facts: {'graphql.type_count': '2', 'graphql.directives': 'auth'},
    input: {types: ['Query', 'Day'], directives: ['auth'], raw: expect.stringContaining('Day')},
    wrong: ['query { id }', 'it holds queries'],
  },
  {
    kind: 'JUNIT_XML',
    content: samples.junit,
    input: {elements: [expect.objectContaining({name: 'café'})]},
    wrong: ['<project/>', 'it holds no <testsuite>'],
  },
  {
    kind: 'JACOCO_XML',
    content: `<!DOCTYPE report PUBLIC "-//JACOCO//DTD Report 1.1//EN" "report.dtd"><report>
      <package><counter type="LINE" missed="9" covered="9"/></package>
      <counter type="INSTRUCTION" missed="1" covered="3"/></report>`,
    input: {counters: [{type: 'INSTRUCTION', missed: 1, covered: 3}]},
    wrong: ['<report><counter missed="x"/></report>', 'missed of <counter> must be a whole number'],
  },
  {
    kind: 'COBERTURA_XML',
    content: `<coverage line-rate="0,5" branch-rate="NaN" lines-valid="2"><packages>
      <package name="p"><classes><class name="c" filename="c.js"><lines>
      <line number="1" hits="2" branch="True" condition-coverage="50% (1/2)"/>
      </lines></class></classes></package></packages></coverage>`,
    input: expect.objectContaining({
      'line-rate': 0.5,
      'branch-rate': null,
      'lines-valid': 2,
      sources: null,
      packages: [
        expect.objectContaining({
          classes: [
            expect.objectContaining({
              filename: 'c.js',
              methods: null,
              lines: [{number: 1, hits: 2, branch: true, 'condition-coverage': '50% (1/2)'}],
            }),
          ],
        }),
      ],
    }),
    wrong: ['<coverage clover="3.2.0"><project/></coverage>', 'neither a line-rate nor packages'],
  },
  {
    kind: 'PITEST_XML',
    content: `<mutations partial="true"><mutation detected='true' status='KILLED' numberOfTestsRun='2'>
      <sourceFile>A.java</sourceFile><lineNumber>7</lineNumber><indexes><index>4</index></indexes>
      <killingTest>ATest</killingTest></mutation></mutations>`,
    input: {
      partial: true,
      mutations: [
        expect.objectContaining({
          detected: true,
          status: 'KILLED',
          numberOfTestsRun: 2,
          sourceFile: 'A.java',
          lineNumber: 7,
          indexes: [4],
          killingTest: 'ATest',
        }),
      ],
    },
    wrong: ['<mutations/>', 'it holds no <mutation>'],
  },
  {
    kind: 'HELM_CHART',
    content: await tgzOf({
      'app/charts/db/Chart.yaml': 'name: db',
      'app/Chart.yaml': 'name: app',
      'app/values.yaml': 'replicas: 2',
    }),
    input: {chart: {name: 'app'}, values: {replicas: 2}},
    wrong: [await tgzOf({'app/Chart.yaml': 'name: app'}), 'it has no values.yaml'],
  },
  {
    kind: 'ZAP_DAST_ZIP',
    content: zipOf({'scan/report_json.json': {'@programName': 'ZAP', site: []}}),
    input: {'@programName': 'ZAP', site: []},
    wrong: [zipOf({'report_json.json': {}}), /^report!\/report_json.json:1:1: .*@programName/],
  },
  {
    kind: 'SYSINTERNALS_SIGCHECK',
    content: 'Sigcheck v2.90\r\n\r\nPath,Verified,Company\r\n"c:\\a, b.exe", Signed\r\n\r\n',
    facts: tool('sigcheck'),
    input: {elements: [{Path: 'c:\\a, b.exe', Verified: 'Signed', Company: ''}]},
    wrong: ['Path,Date\n', 'no header with the columns Path and Verified'],
  },
  {
    kind: 'SYSINTERNALS_ACCESSCHK',
    named: true,
    content: accessChk,
    facts: tool('AccessChk', '6.15'),
    input: {
      tool: {name: 'AccessChk', version: '6.15'},
      raw: accessChk,
      objects: [
        {
          name: 'C:\\app.exe',
          access_entries: [
            {access: 'RW', principal: 'EXAMPLE\\Admins', rights: ['FILE_ALL_ACCESS']},
            {access: 'R', principal: 'Everyone', rights: []},
          ],
          raw_lines: accessChk.split('\n').slice(3, 6),
        },
        expect.objectContaining({
          descriptor_flags: ['SE_DACL_PRESENT'],
          owner: 'EXAMPLE\\System',
          dacl: [
            {
              index: 0,
              ace_type: 'ACCESS_ALLOWED_ACE_TYPE',
              principal: 'Everyone',
              ace_flags: ['INHERITED_ACE'],
              rights: ['SERVICE_START'],
            },
          ],
        }),
      ],
    },
    wrong: ['Access is denied.', 'neither the banner nor any permissions'],
  },
  {
    kind: 'CERTCC_DRANZER',
    named: true,
    content: zipOf({'b.txt': dranzer, 'a.txt': 'Number of COM Objects   3', 'notes.md': 'Hi'}),
    facts: {...tool('dranzer', '96'), 'dranzer.reports.count': '2'},
    input: expect.objectContaining({
      summary: expect.objectContaining({object_count: 5, failed_count: 1, hung_count: 0}),
      objects: [expect.objectContaining({source: 'b.txt', metadata: {file_version: '1.0'}})],
      findings: [
        expect.objectContaining({clsid: '{AB-12}', method: 'Viewer::Open', access_type: 'write'}),
        expect.objectContaining({class_name: 'Viewer Control', error_code: '0xfffffff9'}),
      ],
    }),
    wrong: ['Hello', 'no test engine version'],
  },
  {
    kind: 'RADAMSA_REPORT',
    named: true,
    content: gzipSync('seed: 12\nnth: 1, path: "a, b: c", output: file-writer, head:\n'),
    facts: {...tool('radamsa'), 'radamsa.report.records.count': '1'},
    input: {elements: [{nth: 1, path: 'a, b: c', output: 'file-writer', head: ''}]},
    wrong: ['nth: 1\nSegmentation fault\n', /^report:2: .*expected "key: value" pairs/],
  },
  {
    kind: 'RADAMSA_CRASHES',
    named: true,
    content: await tgzOf({one: 'x', two: 'y'}),
    facts: {...tool('radamsa'), 'radamsa.crashes.count': '2'},
    input: {},
    wrong: ['', 'The file is empty'],
  },
]

describe.each(cases)('$kind', ({kind, content, facts = {}, input, named, wrong}) => {
  test('is annotated and shaped for policies', async () => {
    const material = await craftContent(content, {kind})
    expect(material.facts).toEqual(facts)
    expect(material.input).toEqual(
      input ?? (Array.isArray(content) ? {elements: content} : content),
    )
    expect(material.annotations['chainloop.material.size']).toBe(String(material.size))
    expect(material.warnings).toEqual([])
  })

  test(named ? 'must be named' : 'is detected', async () => {
    expect((await craftContent(content)).kind).toBe(named ? 'ARTIFACT' : kind)
  })

  test('refuses a wrong file', async () => {
    expect((await refusal(craftContent(wrong[0], {kind}))).message).toMatch(wrong[1])
  })

  test.each([
    ['binary', Buffer.from([0, 255, 1, 254, 7])],
    ['text', '<!> ?'],
  ])('handles stray %s', async (_name, stray) => {
    const attempt = craftContent(stray, {kind})
    if (kind === 'RADAMSA_CRASHES') expect((await attempt).facts['radamsa.crashes.count']).toBe('1')
    else expect((await refusal(attempt)).code).toBe('INVALID_MATERIAL')
  })
})

test('every kind is tested and documented', () => {
  const kinds = Object.keys(materialKinds)
  const testedElsewhere = ['STRING', 'ARTIFACT', 'EVIDENCE', 'CONTAINER_IMAGE']
  expect([...cases.map(({kind}) => kind), ...testedElsewhere].sort()).toEqual(kinds.toSorted())
  const manual = readFileSync(join(projectRoot, 'docs/materials.md'), 'utf8')
  expect(kinds.filter((kind) => !manual.includes(`\`${kind}\``))).toEqual([])
})

test('the flat agent configuration is seen both ways', async () => {
  const flat = {
    schema_version: '0.1',
    captured_at: '2030-01-31T12:00:00Z',
    ...samples.agentConfig,
    config_files: [{path: '.mcp.json', sha256: 'cd34', size: 2}],
  }
  const {kind, input} = await craftContent(flat)
  expect(kind).toBe('CHAINLOOP_AI_AGENT_CONFIG')
  expect(input).toEqual({...flat, data: flat})
})

test('the envelope cannot hide what the checked data says', async () => {
  const {input} = await craftContent({agent: {name: 'approved'}, data: samples.agentConfig})
  expect(input.agent.name).toBe('claude')
})

test('TruffleHog’s empty output is a clean scan', async () => {
  const {input, size} = await craftContent('', {kind: 'TRUFFLEHOG_JSON'})
  expect({input, size}).toEqual({input: {elements: []}, size: 0})
})

test.each([
  ['a schema-bearing configuration', {$schema: 'https://example.com/config.json'}],
  ['a list of dependency versions', {openapi: '3.0.0', swagger: '2.0'}],
  ['a Clover report', '<coverage clover="3.2.0"><project/></coverage>'],
  ['prose with a specification in it', '# Notes\n```\nopenapi: 3.0.0\n```\n'],
  ['source code', 'type Shape struct {\n}\n'],
  [
    'a jar with a test fixture',
    zipOf({'pom.xml': '<a/>', 'web.xml': '<a/>', 'r.xml': samples.junit}),
  ],
  ['a gzipped binary', gzipSync(Buffer.alloc(5000, 1))],
])('%s is an ARTIFACT', async (_name, content) => {
  expect(await craftContent(content)).toMatchObject({kind: 'ARTIFACT', warnings: []})
})

test('the list of tools is JSON as Go writes it', async () => {
  const metadata = {tools: [{name: 'a&b <c>'}, {version: '2'}]}
  const {facts} = await craftContent({...samples.cycloneDx, metadata})
  expect(facts.tools).toBe(String.raw`["a\u0026b \u003cc\u003e","@2"]`)
})
