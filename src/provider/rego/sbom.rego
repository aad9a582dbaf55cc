package portable

cl_sbom(document) := cl_cyclonedx(document) if {
	cl_text(document, ["bomFormat"]) == "CycloneDX"
} else := cl_spdx(document) if {
	startswith(cl_text(document, ["spdxVersion"]), "SPDX-2.")
}

cl_cyclonedx(bom) := {
	"format": "CycloneDX",
	"spec_version": cl_text(bom, ["specVersion"]),
	"timestamp": stamp,
	"created": cl_seconds(stamp),
	"authors": cl_distinct([cl_first_text([cl_text(party, ["name"]), cl_text(party, ["email"])]) |
		some key in ["authors", "manufacturer", "manufacture", "supplier"]
		some party in cl_items(bom, ["metadata", key])
	]),
	"has_dependencies": cl_flat([cl_items(one, ["dependsOn"]) | some one in cl_items(bom, ["dependencies"])]) != [],
	"subjects": [cl_cyclonedx_component(one, index) | some index, one in described],
	"components": [cl_cyclonedx_component(one, index) | some index, one in cl_with_nested(roots)],
} if {
	stamp := cl_text(bom, ["metadata", "timestamp"])
	described := cl_items(bom, ["metadata", "component"])
	roots := cl_flat([cl_items(parent, ["components"]) | some parent in array.concat([bom], described)])
}

cl_cyclonedx_component(one, index) := cl_labelled(cl_text(one, ["bom-ref"]), index, {
	"name": cl_text(one, ["name"]),
	"group": cl_text(one, ["group"]),
	"version": cl_text(one, ["version"]),
	"type": lower(cl_text(one, ["type"])),
	"purl": purl,
	"supplier": cl_first_text([
		cl_text(one, ["supplier", "name"]),
		cl_text(one, ["manufacturer", "name"]),
		cl_text(one, ["publisher"]),
		cl_text(one, ["author"]),
		cl_text(cl_head(cl_items(one, ["authors"])), ["name"]),
	]),
	"identifier": cl_identifier(purl, one),
	"licenses": cl_flat([cl_license_choice(choice) | some choice in choices]),
}) if {
	purl := cl_text(one, ["purl"])
	choices := array.concat(cl_items(one, ["licenses"]), cl_items(one, ["evidence", "licenses"]))
}

cl_identifier(purl, one) := purl if purl != ""

else := cl_first_text([
	cl_text(one, ["cpe"]),
	cl_text(one, ["swid", "tagId"]),
	cl_string(cl_first_value([cl_head(cl_items(one, [key])) | some key in ["swhid", "omniborId"]])),
])

cl_spdx(document) := {
	"format": "SPDX",
	"spec_version": trim_prefix(cl_text(document, ["spdxVersion"]), "SPDX-"),
	"timestamp": stamp,
	"created": cl_seconds(stamp),
	"authors": cl_distinct([cl_party(creator) |
		some creator in cl_strings(cl_items(document, ["creationInfo", "creators"]))
		not startswith(creator, "Tool:")
	]),
	"has_dependencies": true in [regex.match(`DEPEND|CONTAIN|_LINK$|PREREQUISITE`, relation) |
		some relation in cl_texts(cl_items(document, ["relationships"]), ["relationshipType"])
	],
	"subjects": [],
	"components": array.concat(packaged, [object.union(file, {"type": "file"}) |
		some index, one in cl_items(document, ["files"])
		file := cl_spdx_component(one, index, titles)
		file.licenses != []
	]),
} if {
	stamp := cl_text(document, ["creationInfo", "created"])
	titles := object.union_n([{cl_text(info, ["licenseId"]): cl_stated(cl_text(info, ["name"]))} |
		some info in cl_items(document, ["hasExtractedLicensingInfos"])
	])
	packaged := [cl_spdx_component(one, index, titles) | some index, one in cl_items(document, ["packages"])]
}

cl_spdx_component(one, index, titles) := cl_labelled(cl_text(one, ["SPDXID"]), index, {
	"name": cl_first_text([cl_stated(cl_text(one, ["name"])), cl_text(one, ["fileName"])]),
	"group": "",
	"version": cl_stated(cl_text(one, ["versionInfo"])),
	"type": regex.replace(lower(cl_text(one, ["primaryPackagePurpose"])), `^([^_]*)_`, "${1}-"),
	"purl": purl,
	"supplier": cl_first_text([cl_party(cl_text(one, [key])) | some key in ["supplier", "originator"]]),
	"identifier": cl_first_text([purl, cl_locator(one, `^(purl|cpe2[23]Type|swid|swh|gitoid|maven-central|npm|nuget|bower)$`)]),
	"licenses": cl_flat([cl_expression(source, titles) | some source in cl_distinct(sources)]),
}) if {
	purl := cl_locator(one, `^purl$`)
	sources := [cl_string(source) |
		some key in ["licenseConcluded", "licenseDeclared", "licenseInfoFromFiles", "licenseInfoInFiles"]
		some source in cl_items(one, [key])
	]
}

cl_locator(one, pattern) := cl_text(cl_head(references), ["referenceLocator"]) if {
	references := [reference |
		some reference in cl_items(one, ["externalRefs"])
		regex.match(pattern, cl_text(reference, ["referenceType"]))
	]
}

cl_labelled(reference, index, facts) := object.union(facts, {
	"label": cl_first_text([titled, facts.purl, reference, sprintf("component %d", [index + 1])]),
	"names": cl_distinct([lower(name) | some name in cl_flat([own, packed.names, cl_purl_names(parts)])]),
	"version": cl_first_text([stated, packed.version]),
}) if {
	parts := cl_purl(facts.purl)
	packed := cl_unpacked(facts.name)
	stated := cl_first_text([facts.version, parts.version])
	grouped := [concat(mark, [facts.group, facts.name]) | facts.group != ""; some mark in ["/", ":"]]
	own := array.concat([facts.name], grouped)
	full_name := array.concat(grouped, own)[0]
	titled := cl_either(facts.name == "", "", concat("@", array.concat([full_name], cl_when(stated != "", stated))))
}

cl_stated(value) := cl_either(value == "NOASSERTION", "", value)

cl_party(actor) := cl_stated(trim_space(regex.replace(actor, `^(Person|Organization):`, "")))

# Counted by hand, since OPA's parser ends the evaluation on a year such as 0001.
cl_seconds(stamp) := (((((days * 24) + hour) * 60) + (minute - offset)) * 60) + second if {
	form := `(?i)^(\d{4})-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])T([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(?:\.\d+)?(?:Z|[+-]([01]\d|2[0-3]):([0-5]\d))$`
	groups := array.slice(regex.find_all_string_submatch_n(form, stamp, 1)[0], 1, 9)
	[year, month, day, hour, minute, second, zone_hours, zone_minutes] := [cl_decimal(concat("", ["0", digits])) |
		some digits in groups
	]
	offset := ((zone_hours * 60) + zone_minutes) * cl_either(regex.match(`-\d\d:\d\d$`, stamp), -1, 1)

	# In a year that begins in March, the leap day comes last.
	years := year - cl_either(month <= 2, 1, 0)
	leap_days := (floor(years / 4) - floor(years / 100)) + floor(years / 400)
	since_march := [306, 337, 0, 31, 61, 92, 122, 153, 184, 214, 245, 275][month - 1]
	days := sum([years * 365, leap_days, since_march, day, -719469])
} else := null
