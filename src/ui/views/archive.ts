import type {ArchiveSummary} from '../../model/archive.ts'
import {describeSize} from '../../support/files.ts'
import {facts, timeText, type View} from '../view.ts'

export function archiveView({
  organization,
  createdAt,
  rows,
  artifacts,
  digest,
}: ArchiveSummary): View {
  const count = (table: string): string => String(rows[table] ?? 0)
  const lines = facts([
    ['Exported from', organization],
    ['Exported at', timeText(createdAt)],
    ['Resources', `${count('resources')} (revisions: ${count('revisions')})`],
    ['Runs', `${count('runs')} (attestations: ${count('attestations')})`],
    ['Proofs', count('proofs')],
    ['Artifacts', `${artifacts.count} (${describeSize(artifacts.bytes)})`],
    ['Missing artifacts', artifacts.missing > 0 && String(artifacts.missing)],
    ['Digest', digest],
  ])
  return [{title: 'Archive', sections: [lines]}]
}
