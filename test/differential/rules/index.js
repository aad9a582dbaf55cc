import {MATERIAL_RULES} from './materials.js'
import {OUTPUT_RULES} from './output.js'
import {REGO_RULES} from './rego.js'
import {RESOURCE_RULES} from './resources.js'
import {STATEMENT_RULES} from './statement.js'

/** Every deliberate difference from Chainloop that the scenarios meet. */
export const RULES = [
  MATERIAL_RULES,
  OUTPUT_RULES,
  REGO_RULES,
  RESOURCE_RULES,
  STATEMENT_RULES,
].flat(2)
