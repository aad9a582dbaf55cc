import {resolve} from 'node:path'
import {targetTypeOf} from '../config/target.ts'
import type {ContractChoice, WorkflowName} from '../control-plane/interface.ts'
import {NAME_PATTERN} from '../model/resources.ts'
import {describeProblem, UserError} from '../support/errors.ts'
import {isFile} from '../support/files.ts'
import type {Session} from './session.ts'

export interface ChosenContract {
  choice: ContractChoice
  /** Gives a control plane's complaints about the file their lines and columns. */
  placing<T>(answer: Promise<T>): Promise<T>
}

/** Reads the value of `--contract`: a file or URL if it is one, and otherwise a name. */
export async function chooseContract(
  session: Session,
  value: string | undefined,
  {project, workflow}: WorkflowName,
): Promise<ChosenContract> {
  const {cwd, reporter} = session
  const isName = !value || (NAME_PATTERN.test(value) && !isFile(resolve(cwd, value)))
  if (isName) return {choice: {contractName: value || undefined}, placing: (answer) => answer}

  if (NAME_PATTERN.test(value))
    reporter.info(`--contract ${value} is read as a file, since there is one of that name.`)
  const {Batch} = await import('../resources/batch.ts')
  const {toSubmission} = await import('../resources/submission.ts')
  const keepsReferences = targetTypeOf(session.location()) === 'upstream'
  const options = {cwd, strict: true, keepsReferences, legacyName: `${project}-${workflow}`}
  const batch = await Batch.read([value.replace(/^file:\/\//, '')], options)
  if (batch.errors.length > 0) throw new UserError(batch.errors)
  for (const warning of batch.warnings) reporter.warn(describeProblem(warning))
  return {
    choice: {contractFile: toSubmission(batch.items)},
    placing: (answer) =>
      answer.catch((error: unknown) => {
        if (!(error instanceof UserError)) throw error
        batch.report(error.problems)
        throw new UserError(batch.errors)
      }),
  }
}
