export type JsonSchema = Record<string, unknown>

export type ObjectSchema = JsonSchema & {properties: Record<string, JsonSchema>; required: string[]}

/** Databases cut or refuse text that holds a NUL. */
export function text(maxLength = 1024, description?: string): JsonSchema {
  return {type: 'string', maxLength, pattern: '^[^\\u0000]*$', description}
}

export function anyText(description?: string): JsonSchema {
  return {type: 'string', description}
}

export function flag(description?: string): JsonSchema {
  return {type: 'boolean', description}
}

export function whole(minimum: number, maximum = 2 ** 31 - 1): JsonSchema {
  return {type: 'integer', minimum, maximum}
}

export function oneOf(values: readonly string[]): JsonSchema {
  return {type: 'string', enum: values}
}

export function list(items: JsonSchema): JsonSchema {
  return {type: 'array', items}
}

export function map(values: JsonSchema, description?: string): JsonSchema {
  return {type: 'object', additionalProperties: values, description}
}

/** A name that ends in `?` is optional. Other members are refused. */
export function closed(members: Record<string, JsonSchema>): ObjectSchema {
  return {...open(members), additionalProperties: false}
}

/** As `closed`, for answers: later releases may add members. */
export function open(members: Record<string, JsonSchema>): ObjectSchema {
  const entries = Object.entries(members)
  return {
    type: 'object',
    properties: Object.fromEntries(
      entries.map(([name, schema]) => [name.replace(/\?$/, ''), schema]),
    ),
    required: entries.map(([name]) => name).filter((name) => !name.endsWith('?')),
  }
}
