import {type Check, listAt, textAt, valueAt} from '../formats/document.ts'
import {asPolicyInput, readJson} from '../formats/json.ts'
import {schemaCheck} from '../formats/schema.ts'
import * as is from '../formats/shape.ts'
import {warnIfNewer} from '../formats/version.ts'
import {type Facts, type Inspector, type Tool, toolFacts} from '../inspection.ts'
import {parseReference} from '../../registry/reference.ts'
import {marshal} from '../../rego/values/to-json.ts'

const NEWEST_CYCLONEDX = '1.7'
const NEWEST_SPDX = '2.3'

function cycloneDxHeader(): Check {
  const isRevision = (value: unknown): boolean => !is.integer(value) && Number(value) >= 1
  return is.record({
    bomFormat: is.oneOf('CycloneDX'),
    specVersion: is.matching(/^\d{1,4}\.\d{1,4}(\.\d{1,4})?$/, 'a version such as "1.6"'),
    version: is.optional(is.satisfying('a whole number from 1 up', isRevision)),
  })
}

export const cycloneDx: Inspector = async (file, {strict}) => {
  const document = readJson(file)
  const bom = document.value
  document.require(cycloneDxHeader())
  const isNewer = warnIfNewer(file, 'CycloneDX', textAt(bom, 'specVersion') ?? '', NEWEST_CYCLONEDX)
  if (isNewer) {
    const components = is.optional(is.list(is.record({name: is.text})))
    const vulnerabilities = is.optional(is.list(is.record()))
    document.expect(is.record({components, vulnerabilities}), strict)
  }
  // Each version of the schema accepts what the earlier ones did.
  const quick = await import('../../generated/material-schemas/cyclonedx-quick.js')
  if (schemaCheck(quick.validate)(bom)) {
    const {validate} = await import('../../generated/material-schemas/cyclonedx.js')
    document.expect(schemaCheck(validate), strict && !isNewer)
  }

  const tools = valueAt(bom, 'metadata', 'tools')
  const main = valueAt(bom, 'metadata', 'component')
  const vulnerabilities = valueAt(bom, 'vulnerabilities')
  const facts = {
    ...toolsFacts(
      (Array.isArray(tools) ? tools : listAt(tools, 'components')).map((tool) => ({
        name: textAt(tool, 'name'),
        version: textAt(tool, 'version'),
      })),
    ),
    ...(valueAt(bom, 'metadata') !== undefined &&
      mainComponentFacts(
        textAt(main, 'name'),
        textAt(main, 'type'),
        textAt(main, 'version') ?? trivyImageDigest(main),
      )),
    ...(Array.isArray(vulnerabilities) && {
      'sbom.vulnerabilities_report': 'true',
      'sbom.vulnerabilities_count': String(vulnerabilities.length),
    }),
  }
  return {facts, input: () => asPolicyInput(bom)}
}

/** Trivy gives an image no version, but records its digest in a property. */
function trivyImageDigest(component: unknown): string | undefined {
  const property = listAt(component, 'properties').find(
    (item) => textAt(item, 'name') === 'aquasecurity:trivy:RepoDigest',
  )
  return /sha256:.*/.exec(textAt(property, 'value') ?? '')?.[0]
}

function spdxDocument(): Check {
  const text = is.optional(is.text)
  const listOf = (fields: Record<string, Check>): Check => is.optional(is.list(is.record(fields)))
  return is.record({
    spdxVersion: is.matching(/^SPDX-[2-9]\.\d{1,4}(\.\d{1,4})?$/, 'a version such as "SPDX-2.3"'),
    SPDXID: text,
    name: text,
    creationInfo: is.record({created: text, creators: is.optional(is.list(is.text))}),
    documentDescribes: is.optional(is.list(is.text)),
    packages: listOf({
      SPDXID: text,
      name: text,
      versionInfo: text,
      supplier: text,
      licenseConcluded: text,
      licenseDeclared: text,
      externalRefs: listOf({referenceType: text, referenceLocator: text}),
      checksums: listOf({algorithm: text, checksumValue: text}),
    }),
    files: listOf({SPDXID: text, fileName: text}),
    relationships: listOf({spdxElementId: text, relationshipType: text, relatedSpdxElement: text}),
  })
}

export const spdx: Inspector = (file) => {
  const document = readJson(file)
  const sbom = document.value
  document.require(spdxDocument())
  warnIfNewer(file, 'SPDX', textAt(sbom, 'spdxVersion')?.slice('SPDX-'.length) ?? '', NEWEST_SPDX)

  const tools = listAt(sbom, 'creationInfo', 'creators')
    .filter((creator) => String(creator).startsWith('Tool:'))
    .map((creator) => {
      const [name, ...version] = String(creator).slice('Tool:'.length).trim().split('-')
      return {name, version: version.join('-')}
    })
  const main = describedPackage(sbom)
  const purpose = textAt(main, 'primaryPackagePurpose')?.toLowerCase()
  const facts = {
    ...toolsFacts(tools),
    ...(main !== undefined &&
      mainComponentFacts(textAt(main, 'name'), purpose, textAt(main, 'versionInfo'))),
  }
  return {facts, input: () => asPolicyInput(sbom)}
}

/** The only package, or else the first by identifier of those that the document describes. */
function describedPackage(sbom: unknown): unknown {
  const packages = listAt(sbom, 'packages')
  if (packages.length <= 1) return packages[0]
  const self = textAt(sbom, 'SPDXID') ?? 'SPDXRef-DOCUMENT'
  const described = [...listAt(sbom, 'documentDescribes')]
  for (const relationship of listAt(sbom, 'relationships')) {
    const {spdxElementId, relationshipType, relatedSpdxElement} = asPolicyInput(relationship)
    if (relationshipType === 'DESCRIBES' && spdxElementId === self) {
      described.push(relatedSpdxElement)
    } else if (relationshipType === 'DESCRIBED_BY' && relatedSpdxElement === self) {
      described.push(spdxElementId)
    }
  }
  const [first] = described.sort()
  return first === undefined ? undefined : packages.find((item) => textAt(item, 'SPDXID') === first)
}

function toolsFacts(tools: Tool[]): Facts {
  const labels = tools.map(({name = '', version}) => (version ? `${name}@${version}` : name))
  return {...toolFacts(tools[0]), tools: tools.length > 0 ? marshal(labels) : undefined}
}

function mainComponentFacts(name = '', type = '', version = ''): Facts {
  const image = type === 'container' ? parseReference(name) : undefined
  return {
    'sbom.main_component.name': image?.name ?? name,
    'sbom.main_component.type': type,
    'sbom.main_component.version': version,
  }
}
