package portable

cl_scan("SARIF", log, wanted) := cl_either(scans == [], nothing, joined) if {
	runs := cl_items(log, ["runs"])
	scans := [cl_run(run, wanted) | some run in runs]
	joined := {key: cl_flat([scan[key] | some scan in scans]) | some key in ["reported", "errors", "gaps"]}
	scanners := cl_first_text([concat(", ", [cl_tool(run) | some run in runs]), "no tool"])
	nothing := {"reported": [], "gaps": [sprintf("the report, from %s, shows no %s scan", [scanners, wanted])]}
}

cl_tool(run) := cl_first_text([cl_text(run, ["tool", "driver", "name"]), "an unnamed tool"])

# Undefined for a run that is known to be another type of scan.
cl_run(run, wanted) := {
	"reported": [cl_sarif_finding(entry, scanner, wanted) | some entry in relevant; cl_is_open(entry.result)],
	"errors": cl_when(has_failed, sprintf("%s says that its scan did not complete", [scanner])),
	"gaps": cl_flat([
		cl_when([known_as, by_engine] == ["", false], sprintf("%s is not known as a tool for %s scans", [scanner, wanted])),
		cl_when(is_array(cl_get(run, ["results"])) == false, sprintf("the run of %s has no list of results", [scanner])),
		cl_when(has_erred, sprintf("%s reports an error, so its results may be incomplete", [scanner])),
	]),
} if {
	scanner := cl_tool(run)
	by_engine := regex.match(`(?i)checkmarx`, scanner)
	known_as := cl_first_text([cl_type_of_tool(scanner), cl_type_of_tool(cl_text(run, ["tool", "driver", "informationUri"]))])
	entries := cl_entries(run)
	relevant := [entry | some entry in entries; cl_type_of_entry(entry, scanner, known_as) == wanted]
	cl_either(by_engine, relevant != [], known_as in {"", wanted}) == true

	invocations := cl_items(run, ["invocations"])
	has_erred := "error" in [cl_text(notice, ["level"]) |
		some invocation in invocations
		some key in ["toolExecutionNotifications", "toolConfigurationNotifications"]
		some notice in cl_items(invocation, [key])
	]
	has_failed := true in [
		[has_erred, entries] == [true, []],
		false in [cl_get(invocation, ["executionSuccessful"]) | some invocation in invocations],
	]
}

cl_type_of_entry(entry, scanner, known_as) := cl_type_of_engine(cl_capture(`\((\w+)\)$`, entry.id)) if {
	regex.match(`(?i)checkmarx`, scanner)
} else := "" if {
	regex.match(`(?i)trivy`, scanner)
	cl_text(entry.rule, ["name"]) in {"Misconfiguration", "Secret", "License"}
} else := "" if {
	startswith(entry.id, "snyk:lic:")
} else := cl_first_text([known_as, cl_either(regex.match(`(?i)^(CVE-\d{4}-|GHSA-)`, entry.id), "sca", "sast")])

# CodeQL keeps its rules in extensions, and a result may name its rule by position alone.
cl_entries(run) := [{"result": outcome, "rule": rule, "id": cl_first_text([id, cl_text(rule, ["id"])])} |
	some outcome in cl_items(run, ["results"])
	id := cl_first_text([cl_text(outcome, ["ruleId"]), cl_text(outcome, ["rule", "id"])])
	owner := cl_first_value([cl_at(extensions, cl_text(outcome, ["rule", "toolComponent", "index"])), driver])
	position := cl_first_text([cl_text(outcome, ["ruleIndex"]), cl_text(outcome, ["rule", "index"])])
	indexed := cl_at(cl_items(owner, ["rules"]), position)
	rule := cl_first_value([
		cl_either(id in {"", cl_text(indexed, ["id"])}, indexed, null),
		object.get(by_id, id, null),
		object.get(by_id, regex.replace(id, `/[^/]*$`, ""), null),
	])
] if {
	driver := cl_get(run, ["tool", "driver"])
	extensions := cl_items(run, ["tool", "extensions"])
	by_id := cl_keyed(cl_flat([cl_items(part, ["rules"]) | some part in array.concat([driver], extensions)]), "id")
}

cl_at(list, position) := list[cl_decimal(position)] if true

else := null

cl_is_open(outcome) if {
	not cl_text(outcome, ["kind"]) in {"pass", "notApplicable", "informational"}
	cl_text(outcome, ["baselineState"]) != "absent"
}

cl_sarif_finding(entry, scanner, wanted) := object.union(common, cl_sarif_package(entry, scanner, wanted)) if {
	place := cl_get(cl_head(cl_items(entry.result, ["locations"])), ["physicalLocation"])
	stated := cl_first_text([cl_text(entry.result, ["level"]), cl_text(entry.rule, ["defaultConfiguration", "level"])])
	effective := cl_first_text([stated, "warning"])
	points := cl_first_value([
		cl_score(entry.result, ["properties", "security-severity"]),
		cl_score(entry.rule, ["properties", "security-severity"]),
		cl_score(entry.rule, ["properties", "cvssv3_baseScore"]),
	])

	# Dependency scanners write "error" for both high and critical, so it settles nothing.
	by_level := cl_either(
		wanted == "sca",
		object.get({"warning": "MEDIUM", "note": "LOW"}, stated, ""),
		object.get(cl_code_levels, effective, ""),
	)
	common := {
		"id": entry.id,
		"severity": cl_first_text([cl_severity_word(entry, wanted), cl_either(points == null, by_level, "")]),
		"score": points,
		"level": effective,
		"location": cl_text(place, ["artifactLocation", "uri"]),
		"line": cl_text(place, ["region", "startLine"]),
		"cwes": cl_sarif_cwes(entry),
		"suppressed": {cl_is_accepted(one) | some one in cl_items(entry.result, ["suppressions"])} == {true},
	}
}

cl_is_accepted(suppression) := cl_either(decision == "", cl_text(suppression, ["kind"]) != "", decision == "accepted") if {
	decision := cl_first_text([cl_text(suppression, ["status"]), cl_text(suppression, ["state"])])
}

# Trivy and Grype give a finding's details as `Key: value` lines.
cl_detail(entry, pattern) := cl_first_text([
	cl_capture(pattern, cl_text(entry.result, ["message", "text"])),
	cl_capture(pattern, cl_text(entry.rule, ["help", "text"])),
])

cl_severity_word(entry, wanted) := cl_first_rated(cl_rated_properties(entry)) if {
	wanted != "sca"
} else := "UNKNOWN" if {
	upper(cl_detail(entry, `(?m)^Severity: (\w+)`)) == "UNKNOWN"
} else := cl_first_rated(cl_flat([[in_prose], cl_rated_properties(entry), tags])) if {
	tags := cl_strings(cl_items(entry.rule, ["properties", "tags"]))
	in_prose := cl_first_text([
		cl_capture(`^An? (\w+) vulnerability in `, cl_text(entry.result, ["message", "text"])),
		cl_detail(entry, `(?m)^Severity: (\w+)`),
		cl_capture(`^(\w+) severity - `, cl_text(entry.rule, ["shortDescription", "text"])),
	])
}

cl_rated_properties(entry) := [cl_text(owner, ["properties", key]) |
	some owner in [entry.result, entry.rule]
	some key in ["severity", "cvssV3_severity", "security-severity"]
]

cl_first_rated(words) := cl_first_text([word | some word in words; cl_named_severity(word) != "UNKNOWN"])

cl_sarif_cwes(entry) := array.concat(titles, [cl_text(taxon, ["id"]) |
	some taxon in array.concat(cl_items(entry.result, ["taxa"]), targets)
	regex.match(`(?i)cwe`, concat("", [cl_text(taxon, ["toolComponent", "name"]), cl_text(taxon, ["id"])]))
]) if {
	targets := [cl_get(relation, ["target"]) | some relation in cl_items(entry.rule, ["relationships"])]
	titles := [cl_string(title) |
		some owner in [entry.result, entry.rule]
		some key in ["tags", "cwe", "cwes"]
		some title in cl_items(owner, ["properties", key])
	]
}

cl_sarif_package(entry, scanner, wanted) := {
	# Grype appends the package's name.
	"id": cl_either(endswith(entry.id, suffix), trim_suffix(entry.id, suffix), regex.replace(entry.id, ` \(\w+\)$`, "")),
	"name": name,
	"version": cl_first_text([
		cl_capture(`package: \S+, version (\S+) was found`, cl_text(entry.result, ["message", "text"])),
		cl_detail(entry, `(?m)^(?:Installed )?Version: ([^\r\n]+)`),
	]),
	"purl": cl_string(cl_head(cl_items(entry.rule, ["properties", "purls"]))),
	"fixed_version": cl_detail(entry, `(?m)^Fix(?:ed)? Version: ([^\r\n]+)`),
	"aliases": array.concat([prose, cl_text(entry.rule, ["helpUri"])], cl_strings(cl_items(entry.rule, ["deprecatedIds"]))),
	"may_hide_cve": [prose, regex.match(`(?i)trivy`, scanner)] == ["", false],
} if {
	wanted == "sca"

	# Snyk describes a rule as "(CVE-…) name@version". Others' prose may name unrelated CVEs.
	prose := cl_either(regex.match(`(?i)snyk`, scanner), cl_text(entry.rule, ["fullDescription", "text"]), "")
	name := cl_first_text([cl_detail(entry, `(?m)^Package: ([^\r\n]+)`), regex.replace(prose, `^\(.*?\)\s*`, "")])
	suffix := concat("", ["-", name])
} else := {}
