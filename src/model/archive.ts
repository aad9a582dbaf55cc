/** What an organization's archive holds. */
export interface ArchiveSummary {
  /** Covers every file in it. */
  digest: string
  /** The name of the organization that it was exported from. */
  organization: string
  createdAt: string
  /** How many each table has. */
  rows: Record<string, number>
  /** `missing` counts those whose files the exporting store had lost. */
  artifacts: {count: number; bytes: number; missing: number}
}

export interface ImportedArchive extends ArchiveSummary {
  /** An earlier request imported this archive here, so this one changed nothing. */
  alreadyImported: boolean
}
