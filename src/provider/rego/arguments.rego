package portable

cl_arguments(given, forms) := {
	"values": {name: value |
		some name, form in forms
		value := cl_argument(form, cl_argument_items(given, name))
	},
	"errors": [sprintf(`input "%s" must be %s, not "%s"`, [name, cl_expected(form), concat(", ", list)]) |
		some name, form in forms
		list := cl_argument_items(given, name)
		count(list) > 0
		[value | value := cl_argument(form, list)] == []
	],
}

cl_argument_items(given, name) := [sprintf("%v", [item]) | some item in cl_items(given, [name])]

cl_argument(form, list) := list if {
	form == "list"
} else := cl_scalar(form, list[0]) if {
	count(list) == 1
}

cl_scalar("text", word) := word

cl_scalar("boolean", word) := {"true": true, "yes": true, "false": false, "no": false}[lower(word)]

cl_scalar("number", word) := cl_decimal(word)

cl_scalar("score", word) := cl_decimal(word) if cl_decimal(word) <= 10

# A fraction, such as 0.8 or 1.0, would set a threshold that nearly anything meets.
cl_scalar("percent", word) := value if {
	value := cl_decimal(word)
	value <= 100
	false in [value > 0, value <= 1, indexof(word, ".") >= 0]
}

cl_scalar(choices, word) := [choice | some choice in cl_strings(choices); lower(choice) == lower(word)][0] if {
	is_array(choices)
}

cl_expected(form) := concat("", ["one of ", concat(", ", cl_strings(form))]) if is_array(form)

else := {
	"text": "a single value",
	"boolean": "true, false, yes or no",
	"number": "a number, 0 or more",
	"percent": "a percentage from 0 to 100, such as 80",
	"score": "a number from 0 to 10",
}[form]
