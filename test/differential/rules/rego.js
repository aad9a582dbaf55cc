import {differs, weAccept, weRefuse} from './rule.js'

const NUMBER = /-?\d+(\.\d+)?(e[+-]?\d+)?/gi

/** Equal but for how numbers are spelt, and their digits after the 14th. */
function hasSameNumbers(theirs, ours) {
  const rounded = (text) => text.replace(NUMBER, (number) => Number(number).toPrecision(14))
  const isFraction = (text) => /\d[.e]/i.test(text)
  return isFraction(theirs) && rounded(theirs) === rounded(ours)
}

export const REGO_RULES = [
  differs('does not keep its spelling', ['**/json', '**/text'], {
    step: /^rego (numbers|sprintf|json)/,
    theirs: /\d/,
    ours: /\d/,
    both: hasSameNumbers,
  }),
  differs('`%f` prints an integer', ['**/json', '**/text'], {
    step: /^rego (numbers|sprintf)/,
    theirs: /^\[?"(%!d\(float64=10\)|%!f\(int64=1\) %!f\(int64=05\))"]?$/,
    ours: /^\[?"(10|1\.000000 5\.00)"]?$/,
  }),
  weAccept(
    'does not keep its spelling',
    ['to_number("+1")', 'to_number(".5")', 'to_number("007")'],
    /json.marshal: json: invalid number literal/,
  ),
  weAccept('v0 and v1 both run', ['v1 without the import', 'results: v0'], /rego_parse_error/),
  weAccept('v0 and v1 both run', 'an object of trues', /conflicting rules/),
  weAccept('template strings', '{input.absent}"', /template strings are not supported/),
  weRefuse('passes a script without `violations`', 'no violations rule', /could never fail/),
  weRefuse('of the wrong type', 'violations as a string', /must be a set or an array/),
  weRefuse('even with `raise_error: false`', '"raise_error": false})', /unallowed host/),
  weRefuse('unknown `chainloop.*` function', 'chainloop.unknown("a")', /undefined function/),
  weRefuse('`graphql.*`', '{a: Int}")', /undefined function graphql/),
]
