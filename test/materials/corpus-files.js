// What each of upstream's material files is meant to be.

/** The names of each kind's valid files. */
export const ACCEPTED = {
  ARTIFACT: 'random.json simple.txt',
  ASYNCAPI_SPEC: 'asyncapi-2.6.json asyncapi-3.0.yaml',
  ATTESTATION: 'attestation-bundle.json attestation-dsse.json chainloop_attestation.sigstore.json',
  BLACKDUCK_SCA_JSON: 'blackduck_sca.json',
  CHAINLOOP_AI_AGENT_CONFIG: 'ai-agent-config-claude.json ai-agent-config-cursor.json',
  CHAINLOOP_RUNNER_CONTEXT: 'runner-context-branches-v0.1.json runner-context-tags-v0.1.json',
  COBERTURA_XML: 'cobertura.xml cobertura-empty.xml',
  CONTAINER_IMAGE: 'oci-layouts/crane oci-layouts/skopeo oci-layouts/skopeo-alt',
  CSAF_INFORMATIONAL_ADVISORY: 'csaf_informational_advisory.json',
  CSAF_SECURITY_ADVISORY: 'csaf_security_advisory.json',
  CSAF_SECURITY_INCIDENT_RESPONSE: 'csaf_security_incident_response.json',
  CSAF_VEX: 'csaf_vex_v0.2.0.json',
  GITLAB_SECURITY_REPORT: 'gl-sast-report.json gl-sonarqube-report.json',
  GRAPHQL_SPEC: 'schema.graphql',
  HELM_CHART: 'valid-chart.tgz empty-values.tgz',
  JACOCO_XML: 'jacoco.xml',
  JUNIT_XML: 'junit.xml tests.zip tests.tar.gz',
  OPENAPI_SPEC: 'openapi-2.0.yaml openapi-3.0.json openapi-3.1.yaml openapi-3.2.yaml',
  OPENVEX: 'openvex_v0.2.0.json',
  OSSF_SCORECARD_JSON: 'scorecard-chainloop.json scorecard-low.json',
  SARIF: `report.sarif report-control-chars.sarif checkmarx.sarif checkmarx-extra-engines.sarif
    checkmarx-multi-run.sarif checkmarx-rules-without-findings.sarif`,
  SBOM_CYCLONEDX_JSON: `sbom.cyclonedx.json sbom.cyclonedx-1.4-empty-tool-version.json
    sbom.cyclonedx-1.5.json sbom.cyclonedx-1.5-empty-tool-version.json
    sbom.cyclonedx-1.5-legacy-tools.json sbom.cyclonedx-1.5-multiple-tools.json
    sbom.cyclonedx-1.5-null-cwes.json sbom.cyclonedx-1.5-vulnerabilities.json`,
  SBOM_SPDX_JSON: `sbom-spdx-container.json sbom-spdx-empty-tool-name.json
    sbom-spdx-multiple-tools.json sbom-spdx-no-purpose.json sbom-spdx-no-tool-version.json
    sbom-spdx-with-described-package.json`,
  SLSA_PROVENANCE: 'slsa_provenance.sigstore.json',
  SYSINTERNALS_SIGCHECK: 'sigcheck-report.csv sigcheck-report-empty.csv sigcheck-report-tab.csv',
  TWISTCLI_SCAN_JSON: 'twistcli_scan.json',
  YELP_DETECT_SECRETS_BASELINE: 'detect-secrets-baseline-clean.json',
  ZAP_DAST_ZIP: 'zap_scan.zip',
}

/** Valid files whose kind is not detected. */
export const ACCEPTED_WHEN_NAMED = {
  CHECKMARX_JSON: `checkmarx.json checkmarx-clean.json checkmarx-extra-engines.json
    checkmarx-null-results.json`,
  EVIDENCE: `evidence-invalid-structure.json evidence-with-id-data-no-schema.json
    evidence-with-id-data-schema.json evidence-with-new-id-data-schema.json`,
  GHAS_CODE_SCAN: 'ghas-code-scan.json empty_array.json',
  GHAS_DEPENDENCY_SCAN: 'ghas-dependency-scan.json',
  GITLEAKS_JSON: 'gitleaks-report-clean.json',
  SYSINTERNALS_ACCESSCHK: 'accesschk-default.txt accesschk-verbose.txt',
  TRUFFLEHOG_JSON: 'trufflehog-clean-scan.jsonl trufflehog-empty.json',
}

export const REFUSED = [
  ['asyncapi-invalid.json', 'ASYNCAPI_SPEC', 'channels is missing'],
  ['attestation-dsse-invalidtype.json', 'ATTESTATION', 'payloadType must be'],
  ['attestation-invalid-intoto.json', 'ATTESTATION', '!/payload:1:1'],
  ['attestation-invalid-payload.json', 'ATTESTATION', '!/payload:1:2'],
  ['blackduck_sca_missing_fields.json', 'BLACKDUCK_SCA_JSON', 'detailedCodeLocations is missing'],
  [
    'csaf_security_incident_response_wrong_category.json',
    'CSAF_SECURITY_INCIDENT_RESPONSE',
    'document.category must be',
  ],
  ['empty.txt', 'ARTIFACT', 'The file is empty'],
  ['ghas-code-scan-wrong.json', 'GHAS_CODE_SCAN', '[0].tool is missing'],
  ['ghas-dependency-scan-wrong.json', 'GHAS_DEPENDENCY_SCAN', '[0].dependency is missing'],
  ['ghas-secret-scan-wrong.json', 'GHAS_SECRET_SCAN', '[0].secret_type is missing'],
  ['invalid.graphql', 'GRAPHQL_SPEC', 'invalid.graphql:4:8'],
  ['junit-invalid.xml', 'JUNIT_XML', 'not well-formed XML'],
  ['missing-chartyaml.tgz', 'HELM_CHART', 'it has no Chart.yaml'],
  ['missing-empty.tgz', 'HELM_CHART', 'it has no Chart.yaml'],
  ['missing-valuesyaml.tgz', 'HELM_CHART', 'it has no values.yaml'],
  ['oci-layouts/containerd', 'CONTAINER_IMAGE', 'holds 3 images'],
  ['oci-layouts/oras', 'CONTAINER_IMAGE', 'holds 3 images'],
  ['oci-layouts/zarf', 'CONTAINER_IMAGE', 'holds 3 images'],
  ['openapi-invalid.json', 'OPENAPI_SPEC', 'paths is missing'],
  ['sbom.cyclonedx-invalid-schema.json', 'SBOM_CYCLONEDX_JSON', 'invalidField is not a known'],
  ['scorecard-invalid.json', 'OSSF_SCORECARD_JSON', 'scorecard is missing'],
  ['scorecard-no-score.json', 'OSSF_SCORECARD_JSON', 'score is missing'],
  ['swagger-2.0-invalid.json', 'OPENAPI_SPEC', 'paths is missing'],
  ['trufflehog-missing-detector.json', 'TRUFFLEHOG_JSON', 'DetectorName is missing'],
  ['zap_scan_wrong.zip', 'ZAP_DAST_ZIP', 'it has no report_json.json'],
]

export const rowsOf = (table) =>
  Object.entries(table).flatMap(([kind, names]) => names.split(/\s+/).map((name) => [name, kind]))
