package portable

# What a template string shows for an expression with these values. Several are an error there too.
cl_shown(found) := "<undefined>" if count(found) == 0

cl_shown(found) := value if {
	some value in found
	is_string(value)
}

# Inside a list, a number keeps its spelling.
cl_shown(found) := substring(listed, 1, count(listed) - 2) if {
	some value in found
	not is_string(value)
	listed := sprintf("%v", [[value]])
}
