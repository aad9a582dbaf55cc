import {join} from 'node:path'
import {downloadFile} from '../attestation/artifacts.ts'
import type {Session} from '../attestation/session.ts'
import {craftMaterial} from '../materials/craft.ts'
import {MAX_PARSED_BYTES} from '../materials/limits.ts'
import {
  MATERIAL_NAME,
  MATERIAL_STORED,
  MATERIAL_TYPE,
  type CraftedMaterial,
  type Descriptor,
} from '../model/material.ts'
import type {MaterialIdentity} from '../model/plan.ts'
import type {MaterialKindName} from '../model/resources.ts'
import type {Run} from '../model/runs.ts'
import type {Statement} from '../model/statement.ts'
import {readBundle} from '../signing/bundle.ts'
import {UserError} from '../support/errors.ts'
import {readBounded} from '../support/files.ts'
import {silentReporter} from '../support/reporter.ts'

const COLLECTED: Partial<Record<MaterialKindName, RegExp>> = {
  CHAINLOOP_AI_AGENT_CONFIG: /^(ai-agent-config-[\w-]+)\.json$/,
  CHAINLOOP_PR_INFO: /^(pr-metadata-\d+)\.json$/,
}

export interface StoredMaterial extends MaterialIdentity {
  descriptor: Descriptor
  /** The materials that were added with it: an archive, its entries, or files of policy inputs. */
  references: string[]
  /** For what `init` collected, the name that the collector proposed. */
  collectedAs?: string
}

/** A stored attestation, and the way to its files. Each is fetched at most once, when needed. */
export class Evidence {
  readonly materials: StoredMaterial[]
  private readonly files = new Map<string, Promise<string>>()
  private readonly crafted = new Map<string, Promise<CraftedMaterial>>()

  private constructor(
    private readonly session: Session,
    private readonly scratchDirectory: () => string,
    readonly run: Run,
    readonly statement: Statement,
  ) {
    this.materials = (statement.predicate.materials ?? []).map(storedMaterial)
  }

  static async open(session: Session, run: Run, scratch: () => string): Promise<Evidence> {
    const digest = run.attestationDigest as string
    const {bundle} = await (await session.controlPlane()).getAttestation({digest})
    const {payload} = readBundle(Buffer.from(bundle, 'base64'), digest)
    return new Evidence(session, scratch, run, JSON.parse(payload.toString()) as Statement)
  }

  /** What policies saw as `input`. */
  async document(
    material: StoredMaterial,
    kind: MaterialKindName,
  ): Promise<Record<string, unknown>> {
    const isArchive = this.materials.some(
      ({judgedAs = []}) => judgedAs.length > 0 && `${judgedAs[0]}-archive` === material.name,
    )
    if (!isFile(material) || isArchive) return {}
    return (await this.craft(material, kind)).policyInput()
  }

  async bytes(material: StoredMaterial): Promise<Buffer | undefined> {
    return isFile(material) ? readBounded(await this.file(material), MAX_PARSED_BYTES) : undefined
  }

  craft(material: StoredMaterial, kind: MaterialKindName): Promise<CraftedMaterial> {
    const key = `${kind}/${material.name}`
    const crafted = this.crafted.get(key) ?? this.craftAs(material, kind)
    this.crafted.set(key, crafted)
    return crafted
  }

  /** The path of a copy that has the recorded digest. */
  file(material: StoredMaterial): Promise<string> {
    const file = this.files.get(material.name) ?? this.download(material)
    this.files.set(material.name, file)
    return file
  }

  private async craftAs(
    material: StoredMaterial,
    kind: MaterialKindName,
  ): Promise<CraftedMaterial> {
    const value = await this.file(material)
    const {session, scratchDirectory} = this
    // As its own kind it was accepted once, perhaps under --no-strict-validation.
    const strict = kind !== material.kind
    const {cwd, env} = session
    const reporter = silentReporter
    return craftMaterial({value, kind, strict, cwd, env, reporter, scratchDirectory})
  }

  private async download({descriptor}: StoredMaterial): Promise<string> {
    if (!descriptor.annotations?.[MATERIAL_STORED]) {
      throw new UserError({code: 'NOT_STORED', message: 'its file was not stored (skip_upload)'})
    }
    // The extension can decide how a file is read. The rest of a build's name for it is not trusted.
    const extension = /(\.\w{1,16}){1,2}$/.exec(descriptor.name ?? '')?.[0] ?? ''
    const file = join(this.scratchDirectory(), `material-${this.files.size}${extension}`)
    return downloadFile(this.session, `sha256:${descriptor.digest?.sha256}`, {file})
  }
}

/** A string, an image and a chart in a registry are all in their descriptor. */
export function isFile({kind, descriptor: {annotations = {}}}: StoredMaterial): boolean {
  if (kind === 'STRING' || kind === 'CONTAINER_IMAGE') return false
  return kind !== 'HELM_CHART' || 'chainloop.material.size' in annotations
}

function storedMaterial(descriptor: Descriptor): StoredMaterial {
  const {annotations = {}} = descriptor
  const name = annotations[MATERIAL_NAME] as string
  const kind = annotations[MATERIAL_TYPE] as MaterialKindName
  const listed = annotations['chainloop.material.references']
  const references = typeof listed === 'string' ? listed.split(',') : []
  // An archive's entries are NAME, NAME-1 and so on, and all are judged as NAME.
  const addedAs = [name, name.replace(/-\d+$/, '')].find((candidate) =>
    references.includes(`${candidate}-archive`),
  )
  const collectedAs = COLLECTED[kind]?.exec(descriptor.name ?? '')?.[1]
  return {
    name,
    kind,
    descriptor,
    references,
    collectedAs,
    judgedAs: addedAs ? [addedAs] : undefined,
  }
}
