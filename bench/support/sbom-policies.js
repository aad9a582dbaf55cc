const licensesOf = (component) => (component.licenses ?? []).map(({license}) => license.id)
const countComponents = (test) => (sbom) => sbom.components.filter(test).length

/** Each policy's rules, and the number of violations worked out without Rego. */
export const POLICIES = {
  'banned-licenses': {
    rules: `banned := {"AGPL-3.0-only", "GPL-3.0-only", "SSPL-1.0"}
violations contains message if {
	some component in input.components
	some entry in component.licenses
	entry.license.id in banned
	message := sprintf("%s has the license %s", [component.purl, entry.license.id])
}`,
    expected: countComponents((component) => licensesOf(component).includes('AGPL-3.0-only')),
  },
  'licenses-present': {
    rules: `violations contains sprintf("%s has no license", [component.purl]) if {
	some component in input.components
	count(object.get(component, "licenses", [])) == 0
}`,
    expected: countComponents((component) => licensesOf(component).length === 0),
  },
  'supplier-present': {
    rules: `violations contains sprintf("%s has no supplier", [component.purl]) if {
	component := input.components[_]
	not component.supplier.name
}`,
    expected: countComponents(({supplier}) => !supplier),
  },
  'strong-hash': {
    rules: `has_strong_hash(component) if {
	some hash in component.hashes
	hash.alg in {"SHA-256", "SHA-512"}
}
violations contains sprintf("%s has no strong hash", [component.purl]) if {
	some component in input.components
	not has_strong_hash(component)
}`,
    expected: countComponents(({hashes}) => !hashes),
  },
  'valid-purl': {
    rules: `violations contains sprintf("%s is not a package URL", [component.purl]) if {
	some component in input.components
	not regex.match("^pkg:[a-z]+/[^@]+@.+$", component.purl)
}`,
    expected: countComponents(({purl}) => !purl.startsWith('pkg:')),
  },
  'no-prereleases': {
    rules: `violations contains sprintf("%s is a prerelease", [component.purl]) if {
	some component in input.components
	some mark in ["-alpha", "-beta", "-rc"]
	contains(lower(component.version), mark)
}`,
    expected: countComponents(({version}) => version.includes('-rc')),
  },
  'banned-packages': {
    rules: `fixed_in := {"http-http-0": "2.17.1", "core-http-2": "9.0.0", "util-http-4": "1.0.0"}
violations contains sprintf("%s is older than %s", [component.purl, fixed]) if {
	some component in input.components
	fixed := fixed_in[component.name]
	semver.compare(component.version, fixed) < 0
}`,
    expected: countComponents(({name}) => ['http-http-0', 'core-http-2'].includes(name)),
  },
  'one-version': {
    rules: `versions[component.name] contains component.version if some component in input.components
violations contains sprintf("%s is present in several versions", [name]) if {
	some name, found in versions
	count(found) > 1
}`,
    expected: ({components}) => components.length - new Set(components.map(({name}) => name)).size,
  },
  'dependencies-resolve': {
    rules: `known := {component["bom-ref"] | some component in input.components}
needed := {ref | some dependency in input.dependencies; some ref in dependency.dependsOn}
violations contains sprintf("%s is not a component", [ref]) if some ref in needed - known`,
    expected: ({dependencies}) =>
      dependencies.filter(({dependsOn}) => dependsOn[1].startsWith('gone')).length,
  },
  'severe-vulnerabilities': {
    rules: `violations contains sprintf("%s affects %s", [vulnerability.id, component.name]) if {
	some vulnerability in input.vulnerabilities
	vulnerability.ratings[_].severity in {"high", "critical"}
	some affected in vulnerability.affects
	some component in input.components
	component["bom-ref"] == affected.ref
}`,
    expected: ({vulnerabilities}) =>
      vulnerabilities.filter(({ratings}) => ['high', 'critical'].includes(ratings[0].severity))
        .length,
  },
}

export function policyDocument(name) {
  const preamble = 'package main\nimport rego.v1\nvalid_input if input.bomFormat == "CycloneDX"'
  const script = {kind: 'SBOM_CYCLONEDX_JSON', embedded: `${preamble}\n${POLICIES[name].rules}\n`}
  return {
    apiVersion: 'chainloop.dev/v1',
    kind: 'Policy',
    metadata: {name},
    spec: {policies: [script]},
  }
}
