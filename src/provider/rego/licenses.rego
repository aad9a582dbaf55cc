package portable

# The build adds `cl_license_ids` and `cl_exception_ids`, from the SPDX lists.

cl_listed_licenses := {id | some id in cl_license_ids}

cl_spdx_licenses(prefix) := [id | some id in cl_license_ids; startswith(lower(id), lower(prefix))]

# An item of a CycloneDX `licenses` list.
cl_license_choice(choice) := cl_either(is_only_text, [cl_license("(unnamed)", true, {})], found) if {
	license := cl_first_value([cl_get(choice, ["license"]), choice])
	source := cl_first_text([
		cl_text(license, ["id"]),
		cl_text(license, ["name"]),
		cl_text(license, ["url"]),
		cl_string(license),
	])
	found := array.concat(cl_expression(cl_text(choice, ["expression"]), {}), cl_expression(source, {}))
	is_only_text := [found, cl_get(license, ["text"]) != null] == [[], true]
}

# Every term of an SPDX expression. A text that is not one is a single custom licence.
cl_expression(source, titles) := [] if {
	upper(source) in {"", "NOASSERTION", "NONE"}
} else := [cl_license(id, regex.match(`^(Document|License)Ref-`, id), titles) | some id in terms] if {
	terms := cl_terms(source)
} else := [cl_license(source, true, titles)]

# Rego has no recursion, so each token becomes a letter, and a pattern checks the row of letters.
cl_terms(source) := [term | some term in split(spelled, "|"); term != ""] if {
	count(source) <= 20000
	not regex.match(`\s\+`, source)
	tokens := regex.find_n(`(?i:WITH|AND|OR)|[A-Za-z0-9.-]+|\S`, source, -1)
	letters := [cl_letter(token) | some token in tokens]
	shape := regex.replace(concat("", letters), `((D:)?R|L\+?)(WE)?`, "t")
	regex.match(`^\(*t\)*(O\(*t\)*)*$`, shape)
	cl_is_balanced(regex.replace(shape, `[^()]`, ""))
	spellings := {"O": "|", "(": "|", ")": "|", "W": " WITH "}
	spelled := concat("", [object.get(spellings, letters[index], token) | some index, token in tokens])
}

cl_letter(token) := "L" if {
	token in cl_listed_licenses
} else := {"AND": "O", "OR": "O", "WITH": "W", "(": "(", ")": ")", "+": "+", ":": ":"}[upper(token)] if {
	true
} else := substring(token, 0, 1) if {
	regex.match(`^DocumentRef-.`, token)
} else := "R" if {
	regex.match(`^LicenseRef-.`, token)
} else := "E" if {
	token in cl_exception_ids
} else := "?"

cl_is_balanced(brackets) if {
	strings.count(brackets, "(") * 2 == count(brackets)
	every length in numbers.range(0, count(brackets)) {
		strings.count(substring(brackets, 0, length), "(") * 2 >= length
	}
}

cl_license(id, custom, titles) := {"id": id, "custom": custom, "names": cl_distinct(names)} if {
	plain := lower(id)
	or_later := regex.replace(plain, `^((?:[al]?gpl|gfdl)-\d\.\d)\+( |$)`, "${1}-or-later${2}")
	names := [
		plain,
		regex.replace(or_later, `^((?:[al]?gpl|gfdl)-\d\.\d)( |$)`, "${1}-only${2}"),
		regex.replace(plain, `(?s)^(.*?)-or-later( .*|$)`, "${1}+${2}"),
		lower(object.get(titles, id, "")),
	]
}
