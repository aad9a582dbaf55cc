import {scorecardOf} from '../../compliance/scorecard.ts'
import {UserError} from '../../support/errors.ts'
import {MAX_SCORED_SUBJECTS, type Scored, type ScoresRequest} from '../compliance-operations.ts'
import {statusAt} from './compliance.ts'
import type {Context} from './context.ts'
import {momentOf} from './moment.ts'

/** The subjects share one moment, so each resource is read once. */
export async function getScores(
  context: Context,
  {subjects, framework, at}: ScoresRequest,
): Promise<{scores: Scored[]}> {
  if (subjects.length > MAX_SCORED_SUBJECTS) {
    const message = `At most ${MAX_SCORED_SUBJECTS} subjects can be scored at once.`
    throw new UserError({code: 'INVALID_REQUEST', message})
  }
  const moment = await momentOf(context, at)
  const scores: Scored[] = []
  for (const subject of subjects) {
    try {
      scores.push({
        scorecard: scorecardOf(await statusAt(context, moment, {...subject, framework})),
      })
    } catch (error) {
      // A fault of the store says nothing about this subject.
      if (!(error instanceof UserError) || error.code?.startsWith('STORE_')) throw error
      scores.push({problem: error.problems[0]})
    }
  }
  return {scores}
}
