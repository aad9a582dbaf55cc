import fs from 'node:fs'
import {join, resolve} from 'node:path'
import {homeOf} from '../../config/home.ts'
import {sha256Hex} from '../../support/digest.ts'
import {UserError} from '../../support/errors.ts'
import {findGitRoot} from '../../support/files.ts'
import type {Session} from '../session.ts'
import {notInitialized, type CraftingState, type StateStore} from './crafting-state.ts'
import {FileStore} from './file-store.ts'
import {RemoteStore} from './remote-store.ts'

export interface RunChoice {
  attestationId?: string
  /** A file to hold the state, in place of the one for this work tree. */
  statePath?: string
}

/** Each work tree has one file, so two `init`s in it cannot both succeed. */
export function homeStore({cwd, env}: Session, {statePath}: RunChoice): FileStore {
  if (statePath) return new FileStore(resolve(cwd, statePath))
  const workTree = fs.realpathSync(findGitRoot(cwd) ?? cwd)
  return new FileStore(join(homeOf(env), 'runs', `${sha256Hex(workTree).slice(0, 32)}.json`))
}

/** The run with the id given; otherwise the one begun in this work tree; otherwise the only one. */
export async function locateRun(session: Session, choice: RunChoice): Promise<StateStore> {
  const {attestationId: id, statePath} = choice
  const here = homeStore(session, choice)
  if (!id && (statePath || here.exists())) return here

  const open = await readAll(statePath ? [here] : storesIn(join(homeOf(session.env), 'runs')))
  if (id) {
    const local = open.find(({state}) => state.run.id === id)
    return local?.store ?? new RemoteStore(await session.controlPlane(), id, session.location())
  }
  if (!open[0]) throw notInitialized()
  if (open.length === 1) {
    const {project, name} = open[0].state.run.workflow
    if (findGitRoot(session.cwd)) {
      session.reporter.warn(
        `No run was begun in this work tree, so this is the only open one, of ${project}/${name}.`,
      )
    }
    return open[0].store
  }
  const runs = open.map(
    ({state: {run}}) => `${run.id} (${run.workflow.project}/${run.workflow.name})`,
  )
  throw new UserError({
    code: 'AMBIGUOUS',
    message: `Several runs are open and none was begun in this work tree: ${runs.join(', ')}.`,
    next: 'Choose one with --attestation-id or CHAINLOOP_ATTESTATION_ID.',
  })
}

function storesIn(directory: string): FileStore[] {
  const names = fs.existsSync(directory) ? fs.readdirSync(directory) : []
  return names
    .filter((name) => name.endsWith('.json'))
    .map((name) => new FileStore(join(directory, name)))
}

async function readAll(
  stores: FileStore[],
): Promise<Array<{store: FileStore; state: CraftingState}>> {
  const open = []
  for (const store of stores) {
    try {
      open.push({store, state: await store.read()})
    } catch (error) {
      // Another run's file may have just gone, or be damaged; neither is this run's concern.
      const isUnusable =
        error instanceof UserError &&
        ['NOT_INITIALIZED', 'INVALID_STATE'].includes(error.code ?? '')
      if (!isUnusable) throw error
    }
  }
  return open
}
