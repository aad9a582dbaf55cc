import {csvReport} from '../../ui/reports/csv.ts'
import {htmlReport} from '../../ui/reports/html.ts'
import type {Download, Visit} from '../page.ts'
import {loadSubject} from './subject.ts'

/** The file that `chainloop compliance report` writes. */
export async function report(visit: Visit<string>): Promise<Download> {
  const format = visit.address.oneOf('format', ['html', 'csv']) ?? 'html'
  const subject = await loadSubject(visit)
  const status = subject.trial ?? subject.status
  const bytes = Buffer.from(format === 'html' ? htmlReport(status) : csvReport(status))
  const fileName = `compliance-${status.product ?? status.project}-${status.version}.${format}`
  return {fileName, size: bytes.length, bytes}
}
