import { toReport, type Report } from '#lib/core/verdict/report.ts'
import { REPO_OUTCOMES } from '#lib/core/verify/outcomes.ts'
import type { RecordCheck } from '#lib/core/verify/verify-record.ts'
import { verifyUri, type RepoCheck, type UriReport } from '#lib/core/verify/verify-uri.ts'
import type { RecordCopy } from '#lib/index/read-model/record-copy.ts'
import { toFound, type FoundRecord } from '#lib/network/repo/found-record.ts'
import type { RecordDependencies } from '../dependencies.ts'
import type { ShownRecord } from './record-in-path.ts'

export interface CheckedRecord {
  found: FoundRecord
  /** It has no `inclusion` until the record's place in its repo has been looked up. */
  report: UriReport | Report<RecordCheck>
}

/** The record with its verdicts. When its place in the repo is proven, it is the proven content that is given. */
export async function withVerdicts(
  { readModel, sources }: RecordDependencies,
  { found, copy, account }: ShownRecord,
  isOwn: boolean,
): Promise<CheckedRecord> {
  if (copy) {
    // Others get the page at once. Its author has just written it, or a guest's host has just been read.
    const waitsForProof = (isOwn || !!account?.isGuest) && !account?.isUnreachable
    const checked = await readModel.records.withVerdicts(copy, { waitsForProof })
    return { found: checked, report: reportOf(checked) }
  }
  const report = await verifyUri({ uri: found.uri }, sources)
  return {
    report,
    found: report.record ? toFound(found.did, found.stored.collection, report.record) : found,
  }
}

function reportOf({
  checks,
  proof,
  signatureVerdict,
  walletVerdict,
}: RecordCopy): CheckedRecord['report'] {
  // The index stored them as `verifyRecord` gave them.
  const stored = checks as RecordCheck[]
  const report =
    stored.length > 0
      ? toReport(stored)
      : { verdict: walletVerdict ?? signatureVerdict, checks: [] }
  if (proof === null || proof === 'wanted') return report
  const inclusion: RepoCheck = { kind: 'repo', ...REPO_OUTCOMES.outcome(proof) }
  return inclusion.verdict === 'invalid'
    ? { verdict: 'invalid', checks: [inclusion], inclusion }
    : { ...report, inclusion }
}
