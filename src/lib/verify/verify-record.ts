import { toReport, type Report } from '../report/report.ts'
import type { CallChain } from '../wallet/chain-caller.ts'
import { isLinkCollection } from '../wallet/collections.ts'
import { verifyLink, type WalletCheck } from '../wallet/verify-link.ts'

export interface RecordInRepo {
  record: Record<string, unknown>
  /** The DID of the repo that holds the record. */
  repo: string
  issuer?: string
}

export async function verifyRecord(
  { record, repo, issuer }: RecordInRepo,
  sources: { callChain: CallChain },
): Promise<Report<WalletCheck>> {
  const collection = record.$type
  const checks = isLinkCollection(collection)
    ? [await verifyLink({ collection, record, repo }, sources.callChain)]
    : []
  return toReport(checks, issuer)
}
