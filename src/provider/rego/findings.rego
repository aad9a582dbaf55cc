package portable

cl_findings(report, wanted) := {
	"findings": [cl_finding(object.union(cl_unreported, one), wanted) | some one in scan.reported],
	"errors": cl_distinct(object.get(scan, "errors", [])),
	"gaps": cl_distinct(object.get(scan, "gaps", [])),
} if {
	material := cl_get(report, ["chainloop_metadata"])
	scan := cl_scan_or_gap(cl_get(material, ["annotations", "chainloop.material.type"]), report, wanted)
}

cl_scan_or_gap(format, report, wanted) := cl_scan(format, report, wanted) if true

else := {"reported": [], "gaps": [sprintf("the report shows no %s scan", [wanted])]}

cl_unreported := {
	"severity": "", "score": null, "level": "",
	"name": "", "version": "", "purl": "", "fixed_version": "", "location": "", "line": "",
	"aliases": [], "may_hide_cve": false, "cwes": [], "suppressed": false,
}

cl_severities := ["UNKNOWN", "NONE", "LOW", "MEDIUM", "HIGH", "CRITICAL"]

cl_code_levels := {"error": "HIGH", "warning": "MEDIUM", "note": "LOW", "none": "NONE"}

cl_named_severity(word) := upper(word) if upper(word) in cl_severities

else := object.get(
	{
		"IMPORTANT": "HIGH", "MODERATE": "MEDIUM",
		"NEGLIGIBLE": "NONE", "UNIMPORTANT": "NONE", "INFO": "NONE", "INFORMATIONAL": "NONE",
	},
	upper(word), "UNKNOWN",
)

# The tool's own word decides. Without one, or if it is "none", the score's CVSS band does.
cl_severity(word, points) := cl_named_severity(word) if {
	points == null
} else := cl_named_severity(word) if {
	cl_named_severity(word) != "UNKNOWN"
	upper(word) != "NONE"
} else := "CRITICAL" if {
	points >= 9
} else := "HIGH" if {
	points >= 7
} else := cl_either(points >= 4, "MEDIUM", "LOW")

# Tools write 0 for a finding that nobody has scored.
cl_score(document, path) := points if {
	points := cl_decimal(cl_text(document, path))
	points > 0
	points <= 10
} else := null

cl_finding(one, wanted) := {
	"id": id,
	"severity": rating,
	"score": one.score,
	"level": one.level,
	"cves": cl_either([named, one.may_hide_cve] == [[], true], null, named),
	"cwes": weaknesses,
	"violation": object.union(details, {"severity": rating, "suppress": one.suppressed}),
} if {
	id := cl_first_text([one.id, "(unnamed)"])
	rating := cl_severity(one.severity, one.score)
	named := cl_distinct(regex.find_n(`CVE-\d{4}-\d+`, upper(concat(" ", array.concat([id], one.aliases))), -1))
	weaknesses := cl_distinct([cl_cwe(title) | some title in one.cwes])
	opening := sprintf("%s%s: %s in", [rating, cl_either(one.score == null, "", sprintf(" (%v)", [one.score])), id])
	details := cl_filled(cl_details(wanted, one, opening, id, weaknesses))
}

cl_filled(fields) := {key: value | some key, value in fields; not value in {null, "", 0, []}}

cl_details(wanted, one, opening, id, weaknesses) := {
	"message": concat(" ", [opening, cl_first_text([titled, one.purl, one.location, "an unnamed package"])]),
	"external_id": id,
	"package_purl": cl_first_text([one.purl, concat("", ["pkg:generic/", cl_first_text([titled, "unknown"])])]),
	"cvss_v3_score": one.score,
	"cwes": weaknesses,
	"fixed_version": one.fixed_version,
} if {
	wanted == "sca"
	titled := cl_either("" in [one.name, one.version], one.name, concat("@", [one.name, one.version]))
} else := {
	"message": concat("", [opening, " ", place, cl_either(row > 0, sprintf(":%v", [row]), "")]),
	"rule_id": id,
	"location": place,
	"line_number": row,
	"severity_score": one.score,
} if {
	place := cl_first_text([one.location, "an unnamed file"])
	row := cl_decimal(cl_either(regex.match(`^\d{1,9}$`, one.line), one.line, "0"))
}

cl_cwe(title) := concat("", ["CWE-", digits]) if {
	digits := cl_first_text([cl_capture(`^0*([1-9]\d*)$`, title), cl_capture(`(?i)\bcwe[-:_ ]?0*([1-9]\d*)`, title)])
	digits != ""
} else := ""

# Of several items with the same key, the last counts.
cl_keyed(list, key) := {name: list[index] | some name, index in positions} if {
	positions := object.union_n([{name: index} | some index, name in cl_texts(list, [key])])
}
