package portable

cl_type_of_tool(name) := "sca" if {
	regex.match(`(?i)trivy|grype|anchore|snyk.?(open.?source|container)|osv.?scanner|docker.?scout|prisma|twist(cli|lock)|^wiz(.?cli)?\b|stackhawk|hawkscan|gemnasium|govulncheck|dependency.?check`, name)
} else := "sast" if {
	regex.match(`(?i)codeql|semgrep|opengrep|snyk.?code|gosec|bandit|brakeman|sonar|spotbugs|bearer|coverity|fortify|flawfinder|njsscan|mobsf|devskim`, name)
} else := "binary" if {
	regex.match(`(?i)binskim`, name)
} else := ""

cl_type_of_engine(engine) := object.get(
	{"sca": "sca", "container": "sca", "containers": "sca", "sast": "sast"},
	lower(trim_space(engine)), "",
)

cl_fact(material, name) := cl_text(material, ["annotations", concat("", ["chainloop.material.", name])])

cl_scan_types(material) := cl_distinct(cl_scans_of(cl_fact(material, "type"), material))

cl_scans_of(format, material) := ["sca"] if {
	format in {"BLACKDUCK_SCA_JSON", "TWISTCLI_SCAN_JSON", "GHAS_DEPENDENCY_SCAN"}
} else := ["sast"] if {
	format == "GHAS_CODE_SCAN"
} else := array.concat([cl_type_of_tool(cl_fact(material, "tool.name"))], engines) if {
	format in {"SARIF", "GITLAB_SECURITY_REPORT", "CHECKMARX_JSON"}
	engines := [cl_type_of_engine(engine) | some engine in split(cl_fact(material, "scan.types"), ",")]
} else := ["sca"] if {
	format == "SBOM_CYCLONEDX_JSON"
	cl_fact(material, "sbom.vulnerabilities_report") == "true"
	not cl_may_not_have_looked(material)
} else := []

# Trivy writes an empty list even when it did not look. Chainloop's CLI records no count, so there
# any list of Trivy's may be empty.
cl_may_not_have_looked(material) if {
	regex.match(`(?i)trivy`, cl_fact(material, "tools"))
	cl_fact(material, "sbom.vulnerabilities_count") in {"", "0"}
}
