import {labelOf} from '../../model/resources.ts'
import type {Change} from '../../resources/planner.ts'
import {UserError} from '../../support/errors.ts'
import type {Context} from './context.ts'
import {warnOf} from './documents.ts'
import {ServerError} from './grpc/failures.ts'
import {mapPooled} from './pool.ts'

/** Makes changes on a server without transactions. A failure says what became of each. */
export async function writeOneByOne<C extends Change>(
  context: Context,
  changes: C[],
  write: (change: C) => Promise<void>,
): Promise<void> {
  if (changes.length > 1) {
    const next = `These ${changes.length} are checked, and made one by one.`
    warnOf(context, [context.notSupported('cannot make several changes as one', next)])
  }
  const made = new Set<C>()
  const doubtful = new Set<C>()
  try {
    await mapPooled(changes, async (change) => {
      try {
        await write(change)
        made.add(change)
      } catch (error) {
        if (error instanceof ServerError && error.isUncertain) doubtful.add(change)
        if (!(error instanceof UserError)) throw error
        const at = {file: labelOf(change)}
        throw new UserError(error.problems.map((problem) => ({...problem, at})))
      }
    })
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    const untouched = changes.filter((change) => !made.has(change) && !doubtful.has(change))
    const lists: Array<[string, string[]]> = [
      [
        'Done',
        changes.filter((one) => made.has(one)).map((one) => `${labelOf(one)} ${one.action}`),
      ],
      ['Unknown, as no answer came', changes.filter((one) => doubtful.has(one)).map(labelOf)],
      ['Not changed', untouched.map(labelOf)],
    ]
    const account = lists
      .filter(([, labels]) => labels.length > 0)
      .map(([title, labels]) => ({
        code: 'BATCH_STOPPED',
        message: `${title}: ${labels.join(', ')}.`,
      }))
    throw new UserError([...error.problems, ...account], {cause: error})
  }
}
