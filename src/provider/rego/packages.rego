package portable

# The type, the namespace with the name, and the version of a package URL.
cl_purl(purl) := {"type": found[1], "path": cl_decoded(found[2]), "version": cl_decoded(found[3])} if {
	found := regex.find_all_string_submatch_n(`^pkg:([^/]+)/(@?[^@?#]+)(?:@([^?#]*))?`, purl, 1)[0]
} else := {"type": "", "path": "", "version": ""}

# Only well-formed escapes are decoded, since any other would end the evaluation.
cl_decoded(source) := urlquery.decode(replace(source, "+", "%2B")) if {
	indexof(source, "%") >= 0
	regex.match(`(?i)^([^%]|%[0-7][\da-f]|%([cd][\da-f]|e[\da-f]%[89ab][\da-f]|f[0-4](%[89ab][\da-f]){2})%[89ab][\da-f])*$`, source)
} else := source

cl_purl_names(parts) := [] if parts.type == ""

else := array.concat(
	[parts.path, concat("", ["pkg:", parts.type, "/", parts.path])],
	cl_spellings(parts.type, parts.path),
)

cl_spellings(ecosystem, path) := [regex.replace(path, `[-_.]+`, mark) | some mark in ["-", "_", "."]] if {
	ecosystem == "pypi"
} else := [regex.replace(path, `^([^/]*)/`, "${1}:"), regex.replace(path, `(?s)^.*/`, "")] if {
	ecosystem == "maven"
} else := []

# What a tool has packed into a name: `npm:lodash`, `lodash@4.1.0`, `libc6:amd64` or `core-2.1.jar`.
cl_unpacked(name) := {"names": names, "version": cl_first_text([found[2], found[3]])} if {
	count(name) <= 1000
	regex.match(`[:@]|ar$`, name)
	versioned := regex.find_all_string_submatch_n(`^(.+?)(?:[@:](v?\d[^@]*)|-(\d+\.\d.*)\.[jwea]ar)$`, name, 1)
	found := array.concat(versioned, [["", name, "", ""]])[0]
	bare := regex.replace(found[1], `:(amd64|arm64|armhf|i386|all)$|\.[jwea]ar$`, "")

	# A double colon is part of the name, as in Perl.
	marked := [cl_either(run == ":", "\u0000", run) | some run in regex.find_n(`:+|[^:]+`, bare, -1)]
	parts := split(concat("", marked), "\u0000")
	qualified := array.slice(parts, count(parts) - 2, count(parts))
	names := [bare, concat(":", qualified), concat("/", qualified), parts[count(parts) - 1]]
} else := {"names": [], "version": ""}
