import {existsSync, readdirSync, rmSync} from 'node:fs'
import {dirname, join} from 'node:path'
import {craftCollected} from '../../attestation/collect.ts'
import {initRun} from '../../attestation/init.ts'
import {pushRun, type Pushed} from '../../attestation/push.ts'
import {abandonRun} from '../../attestation/reset.ts'
import type {Session} from '../../attestation/session.ts'
import {stage} from '../../attestation/stage.ts'
import type {ProjectConfig} from '../../config/project-file.ts'
import {MATERIAL_STORED} from '../../model/material.ts'
import {failedGates} from '../../policy/outcome.ts'
import {sha256Hex} from '../../support/digest.ts'
import {messageOf, UserError} from '../../support/errors.ts'
import {readLocalSession, removeJournal} from '../journal.ts'
import {SESSION_KIND, type LocalSession} from '../model.ts'
import {readPendingEdits} from '../pending.ts'
import {readLocalVersions} from '../settle.ts'
import {DEFAULT_CONTRACT, DEFAULT_WORKFLOW, ensureWorkflow} from '../setup/workflow.ts'
import {Tracer} from '../tracer.ts'
import type {Workspace} from '../workspace.ts'
import {describeAttested, findGrownSessions, saveAttested} from './attested.ts'
import {findContributions, type Contribution} from './contributions.ts'
import {readFailedPush, saveFailedPush} from './failed-push.ts'
import {buildMaterial} from './material.ts'

export interface PushedSessions extends Pushed {
  sessions: string[]
}

interface Subject {
  session: LocalSession
  contribution: Contribution
}

/**
 * Attests the sessions that contribute to the commits, and those that did before and have gone on.
 * Local data goes once it is stored.
 */
export async function pushSessions(
  context: Session,
  config: ProjectConfig,
  pushed: string[],
): Promise<PushedSessions | undefined> {
  const tracer = new Tracer(context)
  const {
    git,
    git: {workspace},
  } = tracer
  const owed = (readFailedPush(workspace)?.tips ?? []).filter((sha) => git.findCommit(sha))
  const tips = [...new Set([...pushed, ...owed])]
  try {
    const subjects = await findSubjects(tracer, tips)
    const contributions = subjects.map(({contribution}) => contribution)
    const attested = await Promise.all(
      subjects.map(({session, contribution}) =>
        describeAttested(workspace, session, contribution.commits),
      ),
    )
    const result = subjects.length > 0 ? await attest(tracer, config, subjects) : undefined
    saveFailedPush(workspace, undefined)
    // A push that a gate stops must be judged again, or trying twice would get it through.
    const isStopped = result && config.requireTrace && failedGates(result.verdicts).length > 0
    if (!isStopped) {
      for (const one of attested)
        saveAttested(workspace, {...one, digest: result?.state.run.attestationDigest})
      forget(workspace, contributions)
    }
    return result && {...result, sessions: contributions.map(({session}) => session)}
  } catch (error) {
    saveFailedPush(workspace, {tips: config.requireTrace ? owed : tips, message: messageOf(error)})
    throw error
  }
}

async function findSubjects(tracer: Tracer, tips: string[]): Promise<Subject[]> {
  const {workspace} = tracer.git
  const contributions = await findContributions(tracer, tips)
  const subjects = contributions.map((contribution) => ({
    session: readLocalSession(workspace, contribution.session) ?? unknownSession(contribution),
    contribution,
  }))
  for (const session of await findGrownSessions(tracer.git, tips)) {
    if (contributions.some((one) => one.session === session.id)) continue
    // It names no commits, or it would replace the evidence of their lines and its verdicts.
    subjects.push({
      session,
      contribution: {session: session.id, commits: [], files: [], lines: [], sources: []},
    })
  }
  return subjects
}

async function attest(tracer: Tracer, config: ProjectConfig, subjects: Subject[]): Promise<Pushed> {
  const {workspace} = tracer.git
  const context = {...tracer.context, cwd: workspace.root}
  const {projectName: project, workflowName: workflow = DEFAULT_WORKFLOW} = config
  if (!project) {
    const next = 'Run "chainloop trace init --project NAME".'
    throw new UserError({
      code: 'INVALID_CONFIG',
      message: '.chainloop.yml has no projectName.',
      next,
    })
  }
  const documents: Array<{name: string; document: Buffer}> = []
  for (const {session, contribution} of subjects) {
    const name = materialName(
      session.id,
      documents.map((one) => one.name),
    )
    documents.push({name, document: await buildMaterial(tracer, session, contribution)})
  }

  await ensureWorkflow(context, {project, workflow})
  // A state file of its own leaves alone any run that is open in this work tree.
  const statePath = join(workspace.traceDirectory, `run-${process.pid}.json`)
  const {state, store} = await initRun(context, {
    project,
    workflow,
    defaultContract: DEFAULT_CONTRACT,
    statePath,
    version: {},
    collectors: [],
    release: false,
    dryRun: false,
    replace: true,
    remoteState: false,
  })
  try {
    for (const candidate of await craftCollected(context, state.plan, SESSION_KIND, documents)) {
      const staged = await stage(context, state, candidate.name, [candidate])
      if (staged.some(({descriptor}) => !descriptor.annotations?.[MATERIAL_STORED])) {
        const message = `The contract does not upload "${candidate.name}", so its attribution would be lost.`
        throw new UserError({
          code: 'NOT_STORED',
          message,
          next: 'Remove skipUpload from that material.',
        })
      }
      await store.update((current) => ({...current, materials: [...current.materials, ...staged]}))
    }
    return await pushRun(context, store, {
      annotations: {},
      loadKey: async () => undefined,
      strict: false,
      bypass: false,
    })
  } catch (error) {
    await abandonRun(
      context,
      store,
      `the sessions were not attested: ${messageOf(error)}`.slice(0, 1000),
    )
    throw error
  }
}

/** Upstream's name, unless two ids begin alike or one does not make a name. */
function materialName(id: string, taken: string[]): string {
  const name = `ai-coding-session-${id
    .slice(0, 6)
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '-')}`
  const suffix = sha256Hex(id).slice(0, 8)
  return taken.includes(name) || name.endsWith('-') ? `${name}-${suffix}`.replace(/-+/g, '-') : name
}

function unknownSession({session: id, commits}: Contribution): LocalSession {
  const at = new Date((commits[0]?.time ?? 0) * 1000).toISOString()
  return {id, agent: 'unknown', startedAt: at, endedAt: at, prompts: [], responses: [], edits: []}
}

/** A journal stays while any work tree has something of its session that is not pushed. */
function forget(workspace: Workspace, contributions: Contribution[]): void {
  for (const {file} of contributions.flatMap(({sources}) => sources)) rmSync(file, {force: true})
  const common = dirname(workspace.traceDirectory)
  const linked = join(common, 'worktrees')
  const directories = [
    common,
    ...(existsSync(linked) ? readdirSync(linked).map((name) => join(linked, name)) : []),
  ]
  const pending = directories.flatMap((gitDirectory) =>
    readPendingEdits({...workspace, gitDirectory}),
  )
  const unfinished = new Set(
    [...pending, ...readLocalVersions(workspace)].map(({session}) => session),
  )
  for (const {session, sources} of contributions) {
    if (sources.length > 0 && !unfinished.has(session)) removeJournal(workspace, session)
  }
}
