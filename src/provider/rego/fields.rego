package portable

# Null stands for what is absent.
cl_get(document, path) := object.get(document, path, null) if is_object(document)

else := null

cl_string(value) := trim_space(value) if {
	is_string(value)
} else := sprintf("%v", [value]) if {
	is_number(value)
} else := ""

cl_text(document, path) := cl_string(cl_get(document, path))

cl_texts(list, path) := [cl_text(item, path) | some item in list]

cl_strings(list) := [cl_string(item) | some item in list]

# A lone value where a list belongs is its one item.
cl_list(value) := value if {
	is_array(value)
} else := [] if {
	value == null
} else := [value]

cl_items(document, path) := cl_list(cl_get(document, path))

cl_flat(lists) := [item | some list in lists; some item in list]

cl_distinct(texts) := [item |
	some index, item in texts
	item != ""
	not item in array.slice(texts, 0, index)
]

cl_head(list) := list[0] if count(list) > 0

else := null

cl_first_text(texts) := [item | some item in texts; item != ""][0] if true

else := ""

cl_first_value(values) := cl_head([item | some item in values; item != null])

cl_either(condition, chosen, otherwise) := chosen if condition

else := otherwise

cl_when(condition, item) := [item] if condition

else := []

# The first group of the first match.
cl_capture(pattern, source) := regex.find_all_string_submatch_n(pattern, source, 1)[0][1] if true

else := ""

# OPA keeps a number's spelling, so the zeros that say nothing are taken off first.
cl_decimal(digits) := to_number(regex.replace(digits, `^0*(\d+?)(?:(\.\d*[1-9])0*|\.0*)?$`, "${1}${2}")) if {
	regex.match(`^\d+(\.\d+)?$`, digits)
}

# CycloneDX components and all that they hold, level by level.
cl_with_nested(roots) := array.concat(roots, [entry[3] | some entry in sort(nested)]) if {
	nested := [[strings.count(shape, "c"), index, path, node] |
		some index, root in roots
		children := cl_get(root, ["components"])
		children != null
		some path, node
		walk({"components": children}, [path, node])
		shape := concat("", [cl_step(step) | some step in path])
		regex.match(`^(cn?)+$`, shape)
		true in [endswith(shape, "n"), cl_list(node) == [node]]
	]
}

cl_step(step) := "c" if {
	step == "components"
} else := "n" if {
	is_number(step)
} else := "?"
