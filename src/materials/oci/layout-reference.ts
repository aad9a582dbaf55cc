import {join, resolve} from 'node:path'
import {isFile} from '../../support/files.ts'

export interface LayoutReference {
  directory: string
  shownAs: string
  digest?: string
}

/** Reads `directory[@digest]`, when that directory is an OCI layout. */
export function findLayout(value: string, cwd: string): LayoutReference | undefined {
  const at = value.lastIndexOf('@')
  const readings = [{shownAs: value}, {shownAs: value.slice(0, at), digest: value.slice(at + 1)}]
  return readings
    .slice(0, at > 0 ? 2 : 1)
    .map((reading) => ({...reading, directory: resolve(cwd, reading.shownAs)}))
    .find(({directory}) => isFile(join(directory, 'oci-layout')))
}
