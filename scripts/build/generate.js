import {generateBuildInfo} from './build-info.js'
import {generateCatalog} from './catalog.js'
import {generateMaterialValidators} from './material-schemas.js'
import {generatePortableRego} from './portable-rego.js'
import {generateResourceCode} from './resource-schemas.js'

/** Writes `src/generated/`, which the source imports. */
export async function generate() {
  await generateResourceCode()
  await generateMaterialValidators()
  await generateCatalog()
  generatePortableRego()
  generateBuildInfo()
}
