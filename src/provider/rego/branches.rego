package portable

cl_branch_protection(context, patterns) := {"branches": [], "errors": [message]} if {
	provider := cl_text(context, ["data", "provider"])
	lower(provider) != "github"
	message := sprintf(`only GitHub's branch rules can be read, not "%s"`, [provider])
} else := {"branches": described, "errors": messages} if {
	listed := [[branch, repository] |
		some repo in cl_items(context, ["data", "repos"])
		parts := [cl_text(repo, ["owner"]), cl_text(repo, ["repository"])]
		repository := concat("/", [part | some part in parts; part != ""])
		some branch in cl_items(repo, ["branches"])
	]
	wanted := cl_either(count(patterns) > 0, patterns, ["*"])
	matching := [[index | some index, entry in listed; cl_is_branch(pattern, entry[0])] |
		some pattern in wanted
	]
	found := cl_flat(matching)
	described := [cl_branch(listed[index][0], listed[index][1]) | some index in cl_distinct(found)]
	messages := [sprintf(`the runner context has no branch that matches "%s"`, [pattern]) |
		some index, pattern in wanted
		matching[index] == []

		# While other branches are judged, `release/*` may rightly match nothing yet.
		true in [indexof(pattern, "*") < 0, found == []]
	]
}

cl_is_branch(pattern, branch) if {
	escaped := regex.replace(pattern, `[\\.+?()|\[\]{}^$]`, `\${0}`)
	regex.match(concat("", ["(?s)^", replace(escaped, "*", ".*"), "$"]), cl_text(branch, ["name"]))
}

# Each protection has one name in GitHub's branch protection and another in its rulesets.
cl_branch(branch, repository) := {
	"label": concat(" of ", [cl_text(branch, ["name"]), repository]),
	"deletion_blocked": true in ["allow_deletions" in off, "deletion" in on],
	"force_push_blocked": true in ["allow_force_pushes" in off, "non_fast_forward" in on],
	"linear_history_required": "required_linear_history" in on,
	"signatures_required": "required_signatures" in on,
	"required_approvals": max(array.concat([0], [cl_decimal(amount) | some amount in approvals])),
	"code_owner_review_required": "true" in cl_settings(reviews, {"require_code_owner_reviews", "require_code_owner_review"}),
	"conversation_resolution_required": true in [
		"required_conversation_resolution" in on,
		"true" in cl_settings(reviews, {"required_review_thread_resolution"}),
	],
	"stale_reviews_dismissed": "true" in cl_settings(reviews, {"dismiss_stale_reviews", "dismiss_stale_reviews_on_push"}),
} if {
	active := [rule |
		some rule in cl_items(branch, ["active_rules"])
		[mode | some mode in cl_settings([rule], {"enforcement"}); mode != "active"] == []
	]
	enabled := [rule | some rule in active; cl_text(rule, ["enabled"]) == "true"]
	on := cl_texts(enabled, ["name"])
	off := [cl_text(rule, ["name"]) | some rule in active; cl_text(rule, ["enabled"]) == "false"]
	reviews := [rule |
		some rule in enabled
		cl_text(rule, ["name"]) in {"required_pull_request_reviews", "pull_request"}
	]
	approvals := cl_settings(reviews, {"required_approving_review_count"})
}

cl_settings(rules, names) := [cl_either(cl_text(setting, ["enabled"]) == "false", "", cl_text(setting, ["value"])) |
	some rule in rules
	some setting in cl_items(rule, ["context"])
	cl_text(setting, ["name"]) in names
]
