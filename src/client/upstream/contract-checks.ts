import type {Diagnostic, Path} from '../../model/diagnostics.ts'
import type {Library} from '../../model/library.ts'
import {isLocation} from '../../model/references.ts'
import {idOf, type Contract} from '../../model/resources.ts'
import {groupAttachmentsOf, policyAttachmentsOf} from '../../resources/parts.ts'
import {checkLinks} from '../../resources/rules/link-rules.ts'
import {checkScriptOnce} from '../../resources/rules/script-rules.ts'
import type {Problem} from '../../support/errors.ts'
import type {Context} from './context.ts'
import {FileReader, warnOf} from './documents.ts'

/** The server checks names itself, with its policy providers. */
const WITHOUT_NAMES: Library = {
  find: async () => undefined,
  names: async () => [],
  isBroken: () => true,
}

/** A build may well have a file, or reach a URL, that the machine which applies does not. */
const ELSEWHERE_CODES = ['FILE_NOT_FOUND', 'DOWNLOAD_FAILED']

/** What Chainloop's server would refuse in a contract, or its CLI would pass over. */
export function checkKeys(context: Context, contract: Contract): Diagnostic[] {
  const diagnostics: Diagnostic[] = []
  const add = (problem: Problem, path: Path, warning?: true): void => {
    diagnostics.push({...problem, path, warning, resource: idOf(contract)})
  }
  const policies = policyAttachmentsOf(contract)
  for (const {value, path} of [...policies, ...groupAttachmentsOf(contract)]) {
    if (!value.embedded) continue
    const next = 'Put it in a file of its own, and refer to that with file:// or a URL.'
    add(context.notSupported('takes no embedded policy or group', next), [...path, 'embedded'])
  }
  for (const {path} of policies.filter(({value}) => value.disabled)) {
    const message = `Chainloop's own CLI passes over "disabled", so its builds still run this policy.`
    add({code: 'IGNORED_UPSTREAM', message}, [...path, 'disabled'], true)
  }
  if (contract.metadata.displayName) {
    const message = `Chainloop's own control plane keeps "displayName" in the text, but does not know it.`
    add({code: 'IGNORED_UPSTREAM', message}, ['metadata', 'displayName'], true)
  }
  return diagnostics
}

/** The server stores only the references to files and URLs, and checks none. This reads them. */
export async function checkFiles(context: Context, contracts: Contract[]): Promise<Diagnostic[]> {
  const files = new FileReader(context)
  const diagnostics: Diagnostic[] = []
  for (const contract of contracts.filter(refersToFiles)) {
    const {resource, origins, faults, broken} = await files.resolve(structuredClone(contract))
    // Leaving out an attachment moves the others, whose paths would then be wrong.
    const links = broken ? [] : await checkLinks({resource, origins, digest: ''}, WITHOUT_NAMES)
    for (const diagnostic of [...faults.map(unlessElsewhere), ...links])
      diagnostics.push({...diagnostic, resource: idOf(contract)})
  }
  for (const {source, role} of files.resolver.scripts)
    files.errors.push(...(await checkScriptOnce(source, role)))
  warnOf(context, files.warnings)
  return [...diagnostics, ...files.errors.map((problem) => ({...problem, path: []}))]
}

function refersToFiles(contract: Contract): boolean {
  const attachments = [...policyAttachmentsOf(contract), ...groupAttachmentsOf(contract)]
  return attachments.some(({value}) => isLocation(value.ref ?? ''))
}

function unlessElsewhere(fault: Diagnostic): Diagnostic {
  if (!ELSEWHERE_CODES.includes(fault.code)) return fault
  const next =
    'This server stores only the reference. Each build reads it, from its own directory, and fails if it cannot.'
  return {...fault, next, warning: true}
}
