// The artifact CAS takes the name of an upload in Go's "gob" encoding: a type, then a value of it.

/** The first id that Go leaves for a program's own types, and its id for text. */
const OWN_TYPE = 65
const TEXT_TYPE = 6
const END = 0

/** Base64, as the field that carries it is text. */
export function uploadNameOf(fileName: string, hex: string): string {
  const fields = ['FileName', 'Digest'].map((name) => record(text(name), signed(TEXT_TYPE)))
  const identity = record(text('CASResource'), signed(OWN_TYPE))
  const structure = record(identity, [...unsigned(fields.length), ...fields.flat()])
  // A type's description is itself a record, in which the third field is for structures.
  const type = [...signed(-OWN_TYPE), ...unsigned(3), ...structure, END]
  const value = [...signed(OWN_TYPE), ...record(text(fileName), text(hex))]
  return Buffer.from([...counted(type), ...counted(value)]).toString('base64')
}

/** Each field follows its distance from the one before. */
function record(...fields: number[][]): number[] {
  return [...fields.flatMap((field) => [1, ...field]), END]
}

function text(value: string): number[] {
  return counted([...Buffer.from(value)])
}

function counted(bytes: number[]): number[] {
  return [...unsigned(bytes.length), ...bytes]
}

function signed(value: number): number[] {
  return unsigned(value < 0 ? -2 * value - 1 : 2 * value)
}

/** From 128 up: the negated count of its bytes, then those, highest first. */
function unsigned(value: number): number[] {
  if (value < 128) return [value]
  const bytes: number[] = []
  for (let rest = value; rest > 0; rest = Math.floor(rest / 256)) bytes.unshift(rest % 256)
  return [256 - bytes.length, ...bytes]
}
