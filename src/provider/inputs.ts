import type {Arguments, Input, Policy} from '../model/resources.ts'
import {splitArguments} from '../policy/arguments.ts'
import {placeholdersIn} from '../policy/placeholders.ts'
import {own} from '../support/records.ts'
import {didYouMean} from '../support/suggest.ts'

/** Chainloop would only warn of an unknown input, and then judge without it. */
export function inputErrors({metadata, spec}: Policy, values: Arguments): string[] {
  const {inputs = []} = spec
  const declared = inputs.map(({name}) => name)
  const unknown = Object.keys(values).filter(
    (name) => inputs.length > 0 && !declared.includes(name),
  )
  const filled = splitArguments(values)
  return [
    ...unknown.map((name) => {
      const hint = didYouMean(name, declared) ?? `Its inputs are: ${declared.join(', ')}.`
      return `policy/${metadata.name} has no input named "${name}". ${hint}`
    }),
    ...inputs
      .filter(({name, required}) => required && own(filled, name) === undefined)
      .map(({name}) => `policy/${metadata.name} needs the input "${name}".`),
  ]
}

/** Chainloop refuses an input that is required and has a default. */
export function portableInputs(inputs?: Input[]): Input[] | undefined {
  return inputs?.map(({name, description, required, default: fallback}) =>
    fallback ? {name, description, default: asTemplate(fallback)} : {name, description, required},
  )
}

/** Chainloop reads a value as a Go template, in which every `{{` begins an action. */
export function asTemplate(text: string): string {
  return text.replace(/\{\{[^{}\n]{0,256}\}\}|\{(?=\{)/g, (braces) => {
    const input = placeholdersIn(braces)[0]?.input
    return input ? `{{ inputs.${input} }}` : `{{ ${JSON.stringify(braces)} }}`
  })
}

/**
 * A member's argument that comes from inputs of its group. When those are unset, Chainloop gives
 * the policy an empty value rather than its default, so the template supplies the default.
 * `fallback` is a template already.
 */
export function withFallback(text: string, fallback?: string): string {
  const placeholders = placeholdersIn(text)
  const rest = placeholders.reduce((left, one) => left.replace(one.text, ''), text)
  if (!fallback || placeholders.length === 0 || rest.trim()) return asTemplate(text)
  const anySet = placeholders.map(({input}) => `.inputs.${input}`).join(' ')
  return `{{ if or ${anySet} }}${asTemplate(text)}{{ else }}${fallback}{{ end }}`
}
