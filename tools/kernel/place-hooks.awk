# SPDX-License-Identifier: GPL-2.0
#
# awk -f place-hooks.awk FILE.hooks...: put the hooks into the kernel tree in the current folder.
# Each must have exactly one place. Otherwise this says which have not, writes nothing and fails.
# drivers/hooks/README.rst describes the files. POSIX awk, since DKMS runs it on any machine.
#
# A hook has variants, and a variant has items: its lines, each with a kind[] and a text[].
# The kernel file at hand is line[], and code[] is the same without comments and strings.

function complain(message) {
	print message >"/dev/stderr"
	failed = 1
}

function malformed(message) {
	complain(FILENAME ":" FNR ": " message)
	exit 1
}

function refuse(hook, message) {
	complain(path[hook] ": " (within[hook] == "" ? "" : within[hook] "(): ") message)
}

function trim(s) {
	sub(/^[ \t]+/, "", s)
	return s
}

# Indentation tells how deep a statement is nested, so it stays. Other spacing means nothing.
function squeeze(s,   indent) {
	sub(/[ \t]+$/, "", s)
	match(s, /^[ \t]*/)
	indent = substr(s, 1, RLENGTH)
	s = substr(s, RLENGTH + 1)
	gsub(/[ \t]+/, " ", s)
	return indent s
}

function add_variant() {
	first_item[++variants] = items + 1
	last_item[variants] = items
	last_variant[hooks] = variants
}

function add_item(its_kind, its_text) {
	kind[++items] = its_kind
	text[items] = its_text
	last_item[variants] = items
}

FNR == 1 { target = ""; in_hook = 0 }
/^--- [^ ]+$/ {
	target = $2
	in_hook = 0
	if (!(target in listed))
		listed[targets[++target_count] = target]
	next
}
target == "" && !/^[-+@]/ || /^#/ || !in_hook && /^$/ { next }
in_hook && /^@@ or$/ { add_variant(); next }
target != "" && /^@@( [a-z_0-9]+\(\))?$/ {
	path[++hooks] = target
	within[hooks] = substr($2, 1, length($2) - 2)
	first_variant[hooks] = variants + 1
	add_variant()
	in_hook = 1
	next
}
!in_hook { malformed("this line is in no hook") }
/^once ./ { once[hooks, ++once_count[hooks]] = substr($0, 6); next }
/^\.\.\.( without .+)?$/ { add_item("gap", substr($0, 13)); next }
/^ ?$/ { add_item("blank", ""); next }
/^[-+ ]/ { add_item(substr($0, 1, 1), substr($0, 2)); next }
{ malformed("this line is not understood") }

function read_file(name,   status, s) {
	for (lines = 0; (status = (getline s <name)) > 0;)
		line[++lines] = s
	close(name)
	return status == 0
}

# Sets code[], and is_conditional[] for the lines that an #if inside a function governs.
function scan(   n, rest, kept, token, in_comment, depth) {
	for (n = 1; n <= lines; n++) {
		kept = ""
		for (rest = line[n]; rest != ""; rest = substr(rest, RSTART + RLENGTH)) {
			if (in_comment) {
				if (!match(rest, /\*\//))
					break
				in_comment = 0
			} else if (match(rest, /\/[*\/]|"([^"\\]|\\.)*"|'([^'\\]|\\.)*'/)) {
				kept = kept substr(rest, 1, RSTART - 1)
				token = substr(rest, RSTART, 2)
				if (token == "//")
					break
				in_comment = token == "/*"
				kept = kept (in_comment ? "" : "\"\"")
			} else {
				kept = kept rest
				break
			}
		}
		code[n] = squeeze(kept)
		if (code[n] == "{")
			depth = 0
		depth += (kept ~ /^[ \t]*# *if/) - (kept ~ /^[ \t]*# *endif/)
		is_conditional[n] = depth > 0
	}
}

# Returns the last line of what starts at line n and runs until its parentheses close, and sets
# "statement" to all of it.
function join(n,   s) {
	for (statement = code[n]; n < lines; statement = statement " " trim(code[++n])) {
		s = statement
		if (gsub(/\(/, "", s) <= gsub(/\)/, "", s))
			break
	}
	return n
}

# Sets scope_top, scope_bottom and view[] to the hook's function, or else to the whole file.
function find_scope(hook,   name, n, brace, found) {
	name = within[hook]
	in_function = name != ""
	scope_top = 1
	scope_bottom = lines
	for (n = 1; in_function && n <= lines; n++) {
		if (!index(code[n], name "(") || code[n] !~ "^([a-z_].*[ *])?" name "\\(")
			continue
		for (brace = join(n) + 1; brace < lines && code[brace] ~ /^([ \t]+__.*)?$/;)
			brace++
		if (statement ~ /;$/ || code[brace] != "{")
			continue
		found++
		for (scope_top = scope_bottom = brace; scope_bottom < lines; scope_bottom++)
			if (code[scope_bottom] == "}")
				break
	}
	if (in_function && found != 1) {
		refuse(hook, found ? "it is defined " found " times" : "there is no such function")
		return 0
	}
	for (n = scope_top; n <= scope_bottom; n++)
		view[n] = in_function ? code[n] : squeeze(line[n])
	return 1
}

# In an anchor, "..." stands for any text.
function is_like(s, anchor,   parts, count, i, at) {
	count = split(anchor, parts, /\.\.\./)
	if (count == 1)
		return s == anchor
	if (substr(s, 1, length(parts[1])) != parts[1])
		return 0
	s = substr(s, length(parts[1]) + 1)
	if (trim(parts[1]) == "" && s ~ /^[ \t]/)
		return 0
	for (i = 2; i < count; i++) {
		if (!(at = index(s, parts[i])))
			return 0
		s = substr(s, at + length(parts[i]))
	}
	at = length(s) - length(parts[count])
	return at >= 0 && substr(s, at + 1) == parts[count]
}

# Returns the last line that the item covers if it matches at line n, or else 0.
function covers(item, n,   wanted, last) {
	wanted = squeeze(text[item])
	if (in_function && is_conditional[n])
		return 0
	if (kind[item] != " ")
		return view[n] == wanted ? n : 0
	if (!in_function)
		return is_like(view[n], wanted) ? n : 0
	last = join(n)
	return is_like(statement, wanted) ? last : 0
}

function has_any(s, list,   texts, i) {
	for (i = split(list, texts, "|"); i > 0; i--)
		if (index(s, texts[i]))
			return 1
	return 0
}

# Counts the ways in which the items from this one to "last" match from line n on, without those
# of the kind "absent". Sets top[] and bottom[] for each, and "missing" or "doubled" to blame one.
function count_ways(item, last, absent, n, gap,   total, end, ways) {
	for (; item <= last; item++) {
		if (kind[item] == "gap")
			gap = item
		else if (kind[item] != absent && trim(text[item]) != "")
			break
	}
	if (item > last)
		return 1
	for (; n <= scope_bottom; n++) {
		if (view[n] == "")
			continue
		end = covers(item, n)
		if (end && (ways = count_ways(item + 1, last, absent, end + 1, 0))) {
			if (total)
				doubled = item
			total += ways
			top[item] = n
			bottom[item] = end
		}
		if (!gap || has_any(view[n], text[gap]))
			break
	}
	if (!total && item > missing) {
		missing = item
		obstacle = n <= scope_bottom ? n : 0
	}
	return total + 0
}

# Counts a hook's places, as they are with it (absent is "-") or without ("+"). Sets "chosen".
function count_places(hook, absent,   variant, ways, total) {
	missing = doubled = 0
	for (variant = first_variant[hook]; variant <= last_variant[hook]; variant++) {
		ways = count_ways(first_item[variant], last_item[variant], absent, scope_top, -1)
		if (ways)
			chosen = variant
		total += ways
	}
	return total
}

function has_one_place(hook, absent,   places) {
	places = count_places(hook, absent)
	if (!places)
		refuse(hook, "'" trim(text[missing]) "' is not where the hook needs it" \
		       (obstacle ? "; line " obstacle " is in the way" : ""))
	else if (places > 1 && doubled)
		refuse(hook, "'" trim(text[doubled]) "' is there more than once")
	else if (places > 1)
		refuse(hook, "more than one variant of the hook fits")
	return places == 1
}

function is_comment(n) {
	return view[n] == "" && trim(line[n]) != ""
}

function is_line(item) {
	return kind[item] == " " || kind[item] == "-"
}

# Notes the chosen variant's changes in above[], below[] and removed[].
function plan(hook,   item, start, added, n) {
	for (item = first_item[chosen]; item <= last_item[chosen]; item++) {
		if (kind[item] == "-")
			removed[top[item]]
		if (kind[item] != "+")
			continue
		added = ""
		for (start = item; item <= last_item[chosen] && kind[item] == "+"; item++)
			added = added text[item] "\n"
		if (start > first_item[chosen] && is_line(start - 1)) {
			n = bottom[start - 1]
			below[n] = below[n] added
		} else if (item <= last_item[chosen] && is_line(item)) {
			# A comment stays with the statement below it.
			for (n = top[item]; n > scope_top && is_comment(n - 1);)
				n--
			above[n] = above[n] added
		} else {
			refuse(hook, "'" trim(text[start]) "' touches no anchor in the hook")
		}
		item--
	}
	changed[path[hook]]
}

function place(hook) {
	if (find_scope(hook) && !count_places(hook, "-") && has_one_place(hook, "+"))
		plan(hook)
}

function carry_out(name,   n, count, pieces, i, total) {
	for (n = 1; n <= lines; n++) {
		count = split(above[n] (n in removed ? "" : line[n] "\n") below[n], pieces, "\n")
		for (i = 1; i < count; i++)
			result[name, ++total] = pieces[i]
	}
	for (n = 1; n <= total; n++)
		line[n] = result[name, n]
	result_lines[name] = lines = total
	split("", above)
	split("", below)
	split("", removed)
}

function occurrences(wanted,   n, rest, at, count) {
	for (n = scope_top; n <= scope_bottom; n++)
		for (rest = view[n]; (at = index(rest, wanted)); rest = substr(rest, at + 1))
			count++
	return count + 0
}

function tabs(n) {
	match(code[n], /^\t*/)
	return RLENGTH
}

# Under an "if" or a loop without braces, a further statement is not where it seems to be.
function is_in_block(n,   at, outer) {
	for (at = outer = scope_top; at < n; at = join(at) + 1)
		if (code[at] ~ /^\t/ && tabs(at) < tabs(n))
			outer = at
	join(outer)
	return statement ~ /[{:]$/
}

# The same for a hook that was placed just now as for one that the tree had. Sets accounted[].
function verify(hook,   item, i, count) {
	if (!find_scope(hook) || !has_one_place(hook, "-"))
		return
	for (item = first_item[chosen]; item <= last_item[chosen]; item++) {
		if (kind[item] != "+" || trim(text[item]) == "")
			continue
		accounted[path[hook], top[item]]
		if (in_function && kind[item - 1] !~ /[-+]/ && !is_in_block(top[item]))
			refuse(hook, "'" trim(text[item]) "' would be under '" trim(statement) \
			       "', which has no braces")
	}
	for (i = 1; i <= once_count[hook]; i++)
		if ((count = occurrences(once[hook, i])) != 1)
			refuse(hook, "'" once[hook, i] "' is there " count " times, and not once")
}

# Left alone, a hook of another release, or one that was moved, would run beside the new one.
function refuse_strays(name,   n, s) {
	for (n = 1; n <= lines; n++) {
		s = tolower(name ~ /\.[ch]$/ && line[n] !~ /^#include/ ? code[n] : line[n])
		if (s ~ /(^|[^a-z])(spdm|secproto)/ && !((name, n) in accounted))
			complain(name ": '" trim(line[n]) "' is misplaced, or is none of " \
				 "this release's hooks")
	}
}

function hook_file(name,   hook) {
	if (!read_file(name))
		return complain(name ": cannot read it")
	scan()
	for (hook = 1; hook <= hooks; hook++)
		if (path[hook] == name)
			place(hook)
	carry_out(name)
	if (failed)
		return
	scan()
	for (hook = 1; hook <= hooks; hook++)
		if (path[hook] == name)
			verify(hook)
	if (!failed)
		refuse_strays(name)
}

END {
	if (!failed && !hooks)
		complain("there are no hooks to place")
	if (failed)
		exit 1
	for (t = 1; t <= target_count; t++) {
		hook_file(targets[t])
		refused += failed
		failed = 0
	}
	if (refused)
		exit 1
	for (t in changed) {
		for (l = 1; l <= result_lines[t]; l++)
			print result[t, l] >t
		if (close(t))
			complain(t ": cannot write it")
	}
	exit failed
}
