- name: decimals add and multiply as written
  rules: p := [0.1 + 0.2, 0.07 * 100, 1.1 - 1, 0.3 / 0.1, sum([0.1, 0.2, 0.3]), 1 / 3 * 3]
  want: [0.3, 7, 0.1, 3, 0.6, 1]
- name: integers stay exact beyond 2^53
  rules: |
    big := 9007199254740992
    p := [sprintf("%d", [n]) | some n in [big + 1, big * big, (big + 1) % 10, big * 3 / 3 - big]]
  want: ['9007199254740993', '81129638414606681695789005144064', '3', '0']
- name: a number equals itself however it is written
  rules: p := count({1, 1.0, 10e-1, 1e23, 100000000000000000000000, input})
  input: 1.0e+23
  want: 2
- name: rounding and remainders of negatives
  rules: p := [round(-2.5), round(2.5), ceil(-0.5), floor(-0.5), -7 % 3, abs(-1.5), 0 * -1]
  want: [-3, 3, 0, -1, -1, 1.5, 0]
- name: ranges run either way
  rules: p := [numbers.range(2, 0), numbers.range(1, 1), numbers.range_step(0, 7, 3)]
  want: [[2, 1, 0], [1], [0, 3, 6]]
- name: values of different types are ordered
  rules: 'p := sort([{1}, {"a": 1}, [1], "a", 1, true, false, null])'
  want: [null, false, true, 1, a, [1], {a: 1}, [1]]
- name: strings are ordered by code point
  rules: p := [sort(["😀", "\uffee"])[0], "😀" > "\uffee"]
  want: ["\uffee", true]
- name: aggregates of nothing
  rules: p := [sum([]), product([]), [x | x := max([])], intersection(set()), union(set())]
  want: [0, 1, [], [], []]
- name: arrays
  rules: p := [array.slice([1, 2, 3], -1, 2), array.slice([1, 2], 2, 1), array.flatten([1, [2, [3]]])]
  want: [[1, 2], [], [1, 2, [3]]]
- name: object.get follows a path, and keeps null and false
  rules: 'p := [object.get(input, ["a", 0], 9), object.get(input, "b", 9), object.get(input, ["a", 1], 9)]'
  input: {a: [null], b: false}
  want: [null, false, 9]
- name: object.union merges objects and replaces the rest
  rules: 'p := object.union_n([{"a": {"x": 1}, "b": {"x": 1}}, {"a": {"y": 2}, "b": 0}, {"b": {"z": 3}}])'
  want: {a: {x: 1, y: 2}, b: {z: 3}}
- name: subsets
  rules: 'p := [object.subset([1, 2, 3], [2, 3]), object.subset([1, 2, 3], [1, 3]), object.subset({"a": {1, 2}}, {"a": {1}})]'
  want: [true, false, true]
- name: strings are cut and searched by code point
  rules: p := [substring("a😀bc", 1, 2), indexof("😀😀b", "b"), indexof_n("😀aaa", "aa"), split("a😀", ""), trim("😀a😁", "😀")]
  want: [😀b, 2, [1, 2], [a, 😀], a😁]
- name: case changes one code point at a time
  rules: p := [upper("straße"), lower("ΟΔΟΣ")]
  want: [STRAßE, οδοσ]
- name: replacing is literal and makes one pass
  rules: 'p := [replace("a.b", ".", "$&"), replace("ab", "", "-"), strings.replace_n({"a": "b", "b": "c"}, "ab")]'
  want: [a$&b, -a-b-, bc]
- name: affixes and counts
  rules: 'p := [strings.any_prefix_match(["ab"], {"abc", "a"}), strings.any_suffix_match("ab", ["cab"]), strings.count("aaa", "aa"), strings.split_n("a.b.c", ".", -2)]'
  want: [true, false, 1, [b, c]]
- name: to_number reads only decimal notation
  rules: p := [n | some text in ["+1", ".5", "1e2", "", " 1", "0x10", "1_0", "."]; n := to_number(text)]
  want: [1, 0.5, 100]
- name: JSON is written as Go writes it
  rules: 'p := [json.marshal({"b": {2, 1}, "10": "<", "9": null}), json.marshal_with_options({"a": [1], "b": []}, {"indent": " "})]'
  want: ['{"10":"\u003c","9":null,"b":[1,2]}', "{\n \"a\": [\n  1\n ],\n \"b\": []\n}"]
- name: JSON keeps large integers
  rules: p := json.marshal(json.unmarshal("[12345678901234567890123]"))
  want: '[12345678901234567890123]'
- name: sprintf pads, signs and changes base
  rules: p := sprintf("%5d|%-5d|%05d|%+d|%#x|%b|%c|%.3d|%5s|%-3s|%.1s|%q|%x", [42, 42, -42, 1, 255, 5, 233, 7, "é", "a", "xy", "a\"\n", "hi"])
  want: '   42|42   |-0042|+1|0xff|101|é|007|    é|a  |x|"a\"\n"|6869'
- name: sprintf rounds floats as Go does
  rules: p := sprintf("%.0f|%.2f|%.1f|%7.2f|%e|%.3g|%v|%v|%.1f", [2.5, 0.125, 0.35, -9.999, 1234.5, 1234.5, 1234567.5, 0.00001, 7])
  want: '2|0.12|0.3| -10.00|1.234500e+03|1.23e+03|1.2345675e+06|1e-05|7.0'
- name: sprintf shows other values as Rego
  rules: 'p := sprintf("%v %s %v %v", [{"b": {1}, "a": null}, ["x"], set(), true])'
  want: '{"a": null, "b": {1}} ["x"] set() true'
- name: sprintf reports misuse as Go does
  rules: p := [sprintf("%d %s %t", ["a", 1, true]), sprintf("%s", []), sprintf("100%%", [1.5]), sprintf("%", [])]
  want: ['%!d(string=a) %!s(int64=1) %!t(string=true)', '%!s(MISSING)', '100%%!(EXTRA float64=1.5)', '%!(NOVERB)']
- name: sprintf takes indexes and widths from its operands
  rules: p := [sprintf("%[2]s %[1]s", ["a", "b"]), sprintf("%*d", [3, 1]), sprintf("%[3]s", ["a"])]
  want: [b a, '  1', '%!s(BADINDEX)']
- name: integers are int64, and a byte that is not UTF-8 prints as in Go
  rules: |
    byte := base64.decode("/w==")
    p := [sprintf("%T", [1]), sprintf("%v", [[byte]]), json.marshal([byte, `\udcff`])]
  want: [int64, '["\xff"]', '["\ufffd","\\udcff"]']
