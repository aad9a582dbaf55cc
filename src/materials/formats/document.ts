import {describePath, type MaterialFault, type Path, type Position} from '../fault.ts'
import type {MaterialFile} from '../file.ts'

export {listAt, textAt, valueAt} from '../../support/fields.ts'

/** How a value departs from its format: `reason` follows the path, as in "name is missing". */
export interface Mismatch {
  path: Path
  reason: string
}

/** Gives a value's first mismatch, if it has one. */
export type Check = (value: unknown) => Mismatch | undefined

/** A parsed JSON or YAML file that can say where each of its values was written. */
export class Document {
  constructor(
    readonly file: MaterialFile,
    readonly value: unknown,
    private readonly locate: (path: Path) => Position,
  ) {}

  require(check: Check): void {
    const mismatch = check(this.value)
    if (mismatch) throw this.fault(mismatch)
  }

  /** For a check that `--no-strict-validation` turns into a warning. */
  expect(check: Check, strict: boolean): void {
    const mismatch = check(this.value)
    if (!mismatch) return
    const fault = this.fault(mismatch, 'Correct it, or accept it with --no-strict-validation.')
    if (strict) throw fault
    this.file.warn(`Accepted although it breaks the schema: ${fault.message}.`, fault.at)
  }

  fault({path, reason}: Mismatch, next?: string): MaterialFault {
    return this.file.fault(`${describePath(path)} ${reason}`, this.locate(path), next)
  }
}
