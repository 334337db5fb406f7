import { getMessages, getTranslations } from 'next-intl/server'
import type { UriReport } from '#lib/core/verify/verify-uri.ts'
import { recordPath } from '#lib/features/profile/path.ts'
import type { CheckedRecord } from '#lib/features/records/read/verdicts.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { withQuery } from '#lib/platform/http/query.ts'
import { currentPage } from '#server/pages/page.ts'
import { inRepo } from '../forms/api.ts'
import { ConfirmedPost } from '../forms/confirmed-action.tsx'
import { buttonClass } from '../ui/button.tsx'
import { Section } from '../ui/section.tsx'
import { ReportView } from '../verify/report-view.tsx'
import { signersIn } from '../verify/signers.ts'
import { SignButton } from './sign-button.tsx'

interface Props {
  found: FoundRecord
  report: CheckedRecord['report']
  canSign: boolean
}

export async function SignaturesSection({ found, report, canSign }: Props) {
  const t = await getTranslations('records.signatures')
  const { verify, reasons, records } = await getMessages()
  const { services, metered } = await currentPage()
  const { uri, cid, did, rkey, stored } = found
  const actors = await metered(() => services.profiles.lookUpActors(signersIn(report)))
  const isUnproven =
    !report.checks.some(({ kind }) => kind === 'repo') &&
    !('inclusion' in report && report.inclusion.verdict === 'valid')
  const detach = (check: UriReport['checks'][number]) =>
    canSign &&
    'index' in check &&
    check.index !== undefined && (
      <ConfirmedPost
        labels={{
          title: t('detach.title'),
          consequence: t('detach.consequence'),
          confirm: t('detach.confirm'),
        }}
        accessibleName={`${t('detach.confirm')} (${check.index + 1})`}
        path={inRepo('/api/records/detach', did)}
        input={{ uri, cid, index: check.index }}
      />
    )
  return (
    <Section title={t('title')}>
      <ReportView
        labels={{ ...verify.report.form, reasons }}
        report={report}
        actors={actors}
        actionFor={detach}
      />
      {isUnproven && <p className="text-small text-muted">{t('unproven')}</p>}
      <div className="flex flex-wrap gap-2 border-t border-line pt-4">
        {canSign && (
          <>
            <SignButton
              labels={records.signatures.form}
              target={{
                repo: did,
                collection: stored.collection,
                rkey,
                swapRecord: cid,
                record: stored.value,
              }}
            />
            <a href={`${recordPath(uri)}/attach`} className={buttonClass()}>
              {t('ask')}
            </a>
          </>
        )}
        <a href={withQuery('/verify', { uri })} className={buttonClass()}>
          {t('checkYourself')}
        </a>
      </div>
    </Section>
  )
}
