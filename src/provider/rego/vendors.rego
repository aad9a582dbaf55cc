package portable

cl_scan("SBOM_CYCLONEDX_JSON", bom, "sca") := {"reported": [], "gaps": cl_gaps_of_empty(bom)} if {
	cl_items(bom, ["vulnerabilities"]) == []
}

cl_scan("SBOM_CYCLONEDX_JSON", bom, "sca") := {"reported": cl_flat([cl_affected(one, by_reference) | some one in listed])} if {
	listed := cl_items(bom, ["vulnerabilities"])
	listed != []
	roots := array.concat(cl_items(bom, ["components"]), cl_items(bom, ["metadata", "component"]))
	by_reference := cl_keyed(cl_with_nested(roots), "bom-ref")
}

cl_gaps_of_empty(bom) := ["the SBOM has no vulnerability report"] if {
	not is_array(cl_get(bom, ["vulnerabilities"]))
} else := ["Trivy writes an empty list of vulnerabilities even when it did not look for any"] if {
	some entry in cl_items(bom, ["metadata", "tools"])
	some name in cl_texts(array.concat([entry], cl_items(entry, ["components"])), ["name"])
	regex.match(`(?i)trivy`, name)
} else := []

# One finding for each component that it affects, at the worst of its ratings.
cl_affected(one, by_reference) := cl_either(affected == [], [common], affected) if {
	ratings := cl_items(one, ["ratings"])
	words := {"UNKNOWN"} | {word | some rating in ratings; some word in cl_rated(rating)}
	common := {
		"id": cl_text(one, ["id"]),
		"severity": cl_severities[max([rank | some rank, word in cl_severities; word in words])],
		"score": max(array.concat([null], [cl_cvss(rating) | some rating in ratings])),
		"aliases": cl_texts(cl_items(one, ["references"]), ["id"]),
		"may_hide_cve": true,
		"cwes": cl_strings(cl_items(one, ["cwes"])),
		"suppressed": cl_text(one, ["analysis", "state"]) in {"not_affected", "false_positive", "resolved", "resolved_with_pedigree"},
	}
	affected := [object.union(common, {
		"name": cl_text(part, ["name"]),
		"version": cl_text(part, ["version"]),
		"purl": cl_first_text([cl_text(part, ["purl"]), cl_either(startswith(reference, "pkg:"), reference, "")]),
		"location": reference,
	}) |
		some reference in cl_texts(cl_items(one, ["affects"]), ["ref"])
		part := cl_either(reference == "", null, object.get(by_reference, reference, null))
	]
}

cl_cvss(rating) := cl_score(rating, ["score"]) if regex.match(`^(CVSS|$)`, cl_text(rating, ["method"]))

else := null

# CVSS 2 has other bands: it calls even a 10 high.
cl_rated(rating) := array.concat([stated], cl_when(is_newer, cl_severity("", cl_cvss(rating)))) if {
	stated := cl_severity(cl_text(rating, ["severity"]), cl_cvss(rating))
	is_newer := [cl_text(rating, ["method"]), stated] != ["CVSSv2", "HIGH"]
}

cl_scan("BLACKDUCK_SCA_JSON", report, "sca") := {"reported": [{
	"id": cl_text(one, ["vulnerabilityId"]),
	"severity": cl_text(one, ["severity"]),
	"score": cl_first_value([cl_score(one, ["overallScore"]), cl_score(one, ["baseScore"])]),
	"name": cl_text(one, ["producerProjectName"]),
	"version": cl_text(one, ["producerVersion"]),
	"aliases": [cl_text(one, ["relatedVulnerabilityId"]), cl_text(one, ["relatedVulnId"])],
	"may_hide_cve": true,
	"cwes": cl_strings(cl_items(one, ["cweIds"])),
	"suppressed": cl_text(one, ["remediationStatus"]) in {"IGNORED", "MITIGATED", "PATCHED", "REMEDIATION_COMPLETE", "NOT_AFFECTED"},
} |
	some one in cl_items(report, ["detailedVulnerabilities"])
]}

cl_scan("TWISTCLI_SCAN_JSON", report, "sca") := {
	"reported": cl_flat([cl_twistcli(image) | some image in images]),
	"gaps": cl_when(lacking != {false}, "the report shows no scan for vulnerabilities"),
} if {
	images := cl_items(report, ["results"])
	lacking := {is_lacking |
		some image in images
		evidence := cl_first_value([cl_get(image, ["vulnerabilities"]), cl_get(image, ["vulnerabilityDistribution"])])
		is_lacking := evidence in {null, false, 0, ""}
	}
}

# A report can count findings that it does not list.
cl_twistcli(image) := array.concat(listed, unlisted) if {
	listed := [{
		"id": cl_first_text([cl_text(one, ["id"]), cl_text(one, ["cve"])]),
		"severity": cl_text(one, ["severity"]),
		"score": cl_score(one, ["cvss"]),
		"name": cl_text(one, ["packageName"]),
		"version": cl_text(one, ["packageVersion"]),
		"fixed_version": cl_capture(`^fixed in ([^\r\n]+)`, cl_text(one, ["status"])),
		"aliases": [cl_text(one, ["cve"])],
	} |
		some one in cl_items(image, ["vulnerabilities"])
	]
	seen := {cl_severity(one.severity, one.score) | some one in listed}
	unlisted := [{"id": "unlisted vulnerabilities", "severity": word, "name": cl_text(image, ["name"]), "may_hide_cve": true} |
		some word in ["critical", "high", "medium", "low"]
		cl_decimal(cl_text(image, ["vulnerabilityDistribution", word])) > 0
		not upper(word) in seen
	]
}

cl_scan(format, report, wanted) := {"reported": [object.union(cl_alert(wanted, alert), {"suppressed": is_dismissed}) |
	some alert in cl_items(report, ["elements"])
	cl_text(alert, ["state"]) != "fixed"
	is_dismissed := cl_text(alert, ["state"]) in {"dismissed", "auto_dismissed"}
]} if {
	[format, wanted] in {["GHAS_DEPENDENCY_SCAN", "sca"], ["GHAS_CODE_SCAN", "sast"]}
}

cl_alert("sca", alert) := {
	"id": cl_first_text([cl_text(advisory, ["cve_id"]), cl_text(advisory, ["ghsa_id"])]),
	"severity": cl_first_text([cl_text(advisory, ["severity"]), cl_text(alert, ["security_vulnerability", "severity"])]),
	"score": cl_first_value([
		cl_score(advisory, ["cvss", "score"]),
		cl_score(advisory, ["cvss_severities", "cvss_v3", "score"]),
		cl_score(advisory, ["cvss_severities", "cvss_v4", "score"]),
	]),
	"name": cl_text(alert, ["dependency", "package", "name"]),
	"fixed_version": cl_text(alert, ["security_vulnerability", "first_patched_version", "identifier"]),
	"aliases": cl_texts(cl_items(advisory, ["identifiers"]), ["value"]),
	"may_hide_cve": advisory in {null, false, 0, ""},
	"cwes": cl_texts(cl_items(advisory, ["cwes"]), ["cwe_id"]),
} if {
	advisory := cl_get(alert, ["security_advisory"])
}

cl_alert("sast", alert) := {
	"id": cl_text(alert, ["rule", "id"]),
	"severity": cl_first_text([
		cl_text(alert, ["rule", "security_severity_level"]),
		object.get(cl_code_levels, cl_text(alert, ["rule", "severity"]), ""),
	]),
	"location": cl_text(alert, ["most_recent_instance", "location", "path"]),
	"line": cl_text(alert, ["most_recent_instance", "location", "start_line"]),
	"cwes": cl_strings(cl_items(alert, ["rule", "tags"])),
}

cl_scan("GITLAB_SECURITY_REPORT", report, wanted) := {
	"reported": [cl_gitlab(one) | some one in cl_items(report, ["vulnerabilities"])],
	"errors": cl_when(cl_text(report, ["scan", "status"]) == "failure", "the report says that its scan did not complete"),
	"gaps": cl_when(is_array(cl_get(report, ["vulnerabilities"])) == false, "the report has no list of vulnerabilities"),
} if {
	scans := {
		"sast": {"sast"},
		"sca": {"dependency_scanning", "container_scanning", "container_scanning_for_registry", "cluster_image_scanning"},
	}
	cl_text(report, ["scan", "type"]) in scans[wanted]
}

cl_gitlab(one) := {
	"id": cl_first_text([cl_string(cl_head(named)), cl_text(cl_head(identifiers), ["value"])]),
	"severity": cl_text(one, ["severity"]),
	"name": cl_text(one, ["location", "dependency", "package", "name"]),
	"version": cl_text(one, ["location", "dependency", "version"]),
	"location": cl_text(one, ["location", "file"]),
	"line": cl_text(one, ["location", "start_line"]),
	"aliases": named,
	"may_hide_cve": identifiers == [],
	"cwes": cl_identified(identifiers, "cwe"),
} if {
	identifiers := cl_items(one, ["identifiers"])
	named := cl_identified(identifiers, "cve")
}

cl_identified(identifiers, scheme) := [cl_text(one, ["value"]) |
	some one in identifiers
	lower(cl_text(one, ["type"])) == scheme
]

# A report names an engine only in its results, so without any it shows no scan.
cl_scan("CHECKMARX_JSON", report, wanted) := {"reported": listed} if {
	listed := [{
		"id": cl_first_text([cl_text(one, ["data", "queryName"]), cl_text(one, ["id"])]),
		"severity": cl_text(one, ["severity"]),
		"score": cl_score(one, ["vulnerabilityDetails", "cvssScore"]),
		"name": cl_first_text([cl_text(one, ["data", "packageIdentifier"]), cl_text(one, ["data", "packageName"])]),
		"location": cl_text(node, ["fileName"]),
		"line": cl_text(node, ["line"]),
		"aliases": [cl_text(one, ["vulnerabilityDetails", "cveName"])],
		"cwes": [cl_text(one, ["vulnerabilityDetails", "cweId"])],
		"suppressed": cl_text(one, ["state"]) == "NOT_EXPLOITABLE",
	} |
		some one in cl_items(report, ["results"])
		cl_type_of_engine(cl_text(one, ["type"])) == wanted
		node := cl_head(cl_items(one, ["data", "nodes"]))
	]
	listed != []
}
