import {
  displayValue,
  formatNumber,
  isInteger,
  isNumber,
  quote,
  toBigInt,
} from '../../values/index.ts'
import type {Value} from '../../values/index.ts'
import {formatFloat} from './format-float.ts'
import {runeCount, runeSlice} from './runes.ts'

/** Go's `fmt.Sprintf`, over what OPA hands it: numbers, and every other value as a string. */

interface Directive {
  flags: string
  width?: number
  precision?: number
  verb: string
}

type Operand = string | number | bigint

const DIRECTIVE =
  /%([-+# 0]*)(?:\[(\d+)\])?(\*|\d+)?(?:(\.)(?:\[(\d+)\])?(\*|\d+)?)?(?:\[(\d+)\])?(.?)/suy
const WIDEST = 1_000_000
const BASES: Record<string, number> = {b: 2, o: 8, O: 8, d: 10, v: 10, x: 16, X: 16}
const ALTERNATE_PREFIXES: Record<string, string> = {b: '0b', o: '0', x: '0x', X: '0X'}

export function sprintf(format: string, values: readonly Value[]): string {
  const operands = new Operands(values)
  let text = ''
  let copied = 0
  for (let at = format.indexOf('%'); at !== -1; at = format.indexOf('%', copied)) {
    text += format.slice(copied, at)
    const verb = format[at + 1]
    const value = values[operands.next]
    if (typeof value === 'string' && (verb === 's' || verb === 'v')) {
      text += value
      operands.next++
      copied = at + 2
    } else {
      DIRECTIVE.lastIndex = at
      const match = DIRECTIVE.exec(format)!
      text += operands.expand(match)
      copied = at + match[0].length
    }
  }
  return text + format.slice(copied) + operands.describeUnused()
}

class Operands {
  next = 0
  private isReordered = false
  private hasBadIndex = false

  constructor(private readonly values: readonly Value[]) {}

  expand([
    ,
    flags = '',
    widthIndex,
    width,
    dot,
    precisionIndex,
    precision,
    index,
    verb = '',
  ]: RegExpExecArray): string {
    const directive: Directive = {flags, verb}
    let complaints = ''
    this.hasBadIndex = false

    this.moveTo(widthIndex)
    const signedWidth = width === undefined ? undefined : this.readSize(width)
    if (width !== undefined && signedWidth === undefined) complaints += '%!(BADWIDTH)'
    if (signedWidth !== undefined) directive.width = Math.abs(signedWidth)
    if (signedWidth !== undefined && signedWidth < 0) directive.flags += '-'

    this.moveTo(precisionIndex)
    const size = dot && this.readSize(precision ?? '0')
    if (typeof size === 'number' && size >= 0) directive.precision = size
    else if (dot) complaints += '%!(BADPREC)'

    this.moveTo(index)
    return complaints + this.applyVerb(directive)
  }

  describeUnused(): string {
    if (this.isReordered || this.next >= this.values.length) return ''
    return `%!(EXTRA ${this.values
      .slice(this.next)
      .map(toOperand)
      .map((each) => describe(each))
      .join(', ')})`
  }

  private applyVerb(directive: Directive): string {
    const {verb} = directive
    if (verb === '') return '%!(NOVERB)'
    if (verb === '%') return '%'
    if (this.hasBadIndex) return `%!${verb}(BADINDEX)`
    if (this.next >= this.values.length) return `%!${verb}(MISSING)`
    const operand = toOperand(this.values[this.next++]!)
    return formatOperand(operand, directive) ?? `%!${verb}(${describe(operand, directive)})`
  }

  private moveTo(index: string | undefined): void {
    if (index === undefined) return
    this.isReordered = true
    if (Number(index) >= 1 && Number(index) <= this.values.length) this.next = Number(index) - 1
    else this.hasBadIndex = true
  }

  private readSize(written: string): number | undefined {
    const size = written === '*' ? this.values[this.next++] : Number(written)
    return Number.isInteger(size) && Math.abs(size as number) <= WIDEST
      ? (size as number)
      : undefined
  }
}

function toOperand(value: Value): Operand {
  if (!isNumber(value)) return displayValue(value)
  if (typeof value === 'bigint' && !Number.isFinite(Number(value))) return formatNumber(value)
  return isInteger(value) ? toBigInt(value) : value
}

function goType(operand: Operand): string {
  if (typeof operand !== 'bigint') return typeof operand === 'string' ? 'string' : 'float64'
  return BigInt.asIntN(64, operand) === operand ? 'int64' : '*big.Int'
}

function describe(operand: Operand, directive: Directive = {flags: '', verb: 'v'}): string {
  return `${goType(operand)}=${formatOperand(operand, {...directive, verb: 'v'})}`
}

/** Undefined when the verb does not suit the operand. */
function formatOperand(operand: Operand, directive: Directive): string | undefined {
  const {verb, flags, precision} = directive
  if (verb === 'T') return pad(goType(operand), directive)
  if (typeof operand === 'string') return formatString(operand, directive)
  // Parsed JSON cannot tell 7.0 from 7, so an integer may be printed as a float.
  if ('eEfFgG'.includes(verb) || (typeof operand === 'number' && verb === 'v')) {
    const digits = formatFloat(Math.abs(Number(operand)), verb === 'v' ? 'g' : verb, precision)
    return padNumber(
      signOf(operand, verb === 'v' ? flags.replaceAll('+', '') : flags),
      digits,
      directive,
    )
  }
  return typeof operand === 'bigint' ? formatInteger(operand, directive) : undefined
}

function formatString(whole: string, directive: Directive): string | undefined {
  const {verb, flags, precision} = directive
  if (verb === 'x' || verb === 'X') {
    const bytes = Buffer.from(whole).subarray(0, precision).toString('hex')
    const prefix = flags.includes('#') && bytes !== '' ? '0x' : ''
    const hex = prefix + (flags.includes(' ') ? bytes.replace(/..(?!$)/g, `$& ${prefix}`) : bytes)
    return pad(verb === 'X' ? hex.toUpperCase() : hex, directive)
  }
  const text = precision === undefined ? whole : runeSlice(whole, 0, precision)
  if (verb === 's' || (verb === 'v' && !flags.includes('#'))) return pad(text, directive)
  if (verb !== 'q' && verb !== 'v') return undefined
  const isRaw =
    verb === 'q' && flags.includes('#') && !/[`\ufeff]|(?![\t\x80-\x9f])\p{Cc}/u.test(text)
  return pad(isRaw ? `\`${text}\`` : quote(text, verb === 'q' && flags.includes('+')), directive)
}

function formatInteger(integer: bigint, directive: Directive): string | undefined {
  const {verb, flags, precision} = directive
  if (verb === 'U')
    return pad(`U+${integer.toString(16).toUpperCase().padStart(4, '0')}`, directive)
  if (verb === 'c' || verb === 'q') {
    const rune = String.fromCodePoint(
      integer >= 0 && integer <= 0x10ffff ? Number(integer) : 0xfffd,
    )
    const escaped =
      rune === '"' ? rune : quote(rune, flags.includes('+')).slice(1, -1).replace("'", "\\'")
    return pad(verb === 'c' ? rune : `'${escaped}'`, directive)
  }
  const base = verb === 's' && goType(integer) !== 'int64' ? 10 : BASES[verb]
  if (base === undefined) return undefined

  const plain =
    precision === 0 && integer === 0n ? '' : (integer < 0 ? -integer : integer).toString(base)
  const digits = (verb === 'X' ? plain.toUpperCase() : plain).padStart(precision ?? 0, '0')
  const prefix = verb === 'O' ? '0o' : (flags.includes('#') && ALTERNATE_PREFIXES[verb]) || ''
  const sign = signOf(integer, verb === 'v' ? flags.replaceAll('+', '') : flags)
  if (precision !== undefined)
    return pad(sign + prefix + digits, {...directive, flags: flags.replaceAll('0', '')})
  // Go pads the digits with zeros as if there were no prefix.
  return padNumber(sign + prefix, digits, directive, sign.length)
}

function signOf(number: number | bigint, flags: string): string {
  if (number < 0) return '-'
  return ['+', ' '].find((flag) => flags.includes(flag)) ?? ''
}

function padNumber(
  lead: string,
  digits: string,
  directive: Directive,
  leadWidth = lead.length,
): string {
  const {flags, width = 0} = directive
  const hasZeros = flags.includes('0') && !flags.includes('-')
  return hasZeros ? lead + digits.padStart(width - leadWidth, '0') : pad(lead + digits, directive)
}

function pad(text: string, {flags, width}: Directive): string {
  if (width === undefined) return text
  const missing = Math.max(0, width - runeCount(text))
  if (flags.includes('-')) return text + ' '.repeat(missing)
  return (flags.includes('0') ? '0' : ' ').repeat(missing) + text
}
