import { CloudOff, FileX } from 'lucide-react'
import type { Metadata } from 'next'
import { getTranslations } from 'next-intl/server'
import { cache } from 'react'
import { AnswerPrompt } from '#components/records/answer-prompt.tsx'
import { isEditable, OlderShapeNotice, OwnerActions } from '#components/records/owner-actions.tsx'
import { picturePath } from '#components/records/paths.ts'
import { RecordDetails } from '#components/records/record-details.tsx'
import { RecordHeader } from '#components/records/record-header.tsx'
import { pathOf, type RecordPageProps } from '#components/records/record-subpage.tsx'
import { SignaturesSection } from '#components/records/signatures-section.tsx'
import { RecordBody } from '#components/records/views/record-body.tsx'
import { getWords } from '#components/records/words.ts'
import { CopyAge, CopyNotice } from '#components/shell/copy-age.tsx'
import { buttonClass } from '#components/ui/button.tsx'
import { Notice } from '#components/ui/notice.tsx'
import { PageMessage } from '#components/ui/page-message.tsx'
import { textIn } from '#lib/core/encoding/values.ts'
import { recordPath } from '#lib/features/profile/path.ts'
import { titleOf } from '#lib/features/records/title.ts'
import { attemptPublic, currentPage, readQuery, type Query } from '#server/pages/page.ts'
import { currentAuthor, currentViewer } from '#server/pages/viewer.ts'

const load = cache((actor: string, collection: string, rkey: string) =>
  attemptPublic(async ({ records }) => {
    const [shown, viewer] = await Promise.all([
      records.showByPath({ actor, collection, rkey }),
      currentViewer(),
    ])
    const isOwn =
      typeof viewer === 'object' && [viewer.did, ...viewer.memberOf].includes(shown.found.did)
    return { ...(await records.withVerdicts(shown, isOwn)), account: shown.account, isOwn }
  }),
)

export async function generateMetadata({ params }: RecordPageProps): Promise<Metadata> {
  const { actor, collection, rkey } = await params
  const loaded = await load(actor, collection, rkey)
  const t = await getTranslations('records.page')
  if (loaded.failure) {
    return {
      title: t(loaded.failure.status === 404 ? 'notFound' : 'unavailable'),
      robots: { index: false },
    }
  }

  const { found } = loaded.data
  const title = titleOf(found.record) ?? (await getWords()).type(found.collection)
  const description = textIn(found.record.shortDescription)?.slice(0, 600)
  const url = recordPath(found.uri)
  const images = picturePath(found, 'image') ?? picturePath(found, 'banner')
  return {
    title,
    description,
    alternates: { canonical: url },
    openGraph: { siteName: 'Signet', title, description, url, images },
  }
}

export default async function RecordPage({
  params,
  searchParams,
}: RecordPageProps & { searchParams: Query }) {
  const segments = await params
  const t = await getTranslations()
  const [loaded, viewer, author] = await Promise.all([
    load(segments.actor, segments.collection, segments.rkey),
    currentViewer(),
    currentAuthor(),
  ])
  if (loaded.failure) {
    const isGone = loaded.failure.status === 404
    return (
      <PageMessage
        icon={isGone ? <FileX /> : <CloudOff />}
        title={t(isGone ? 'records.page.notFound' : 'records.page.unavailable')}
        text={isGone ? t('records.page.gone') : loaded.failure.message}
      >
        <a href={pathOf(segments)} className={buttonClass()}>
          {t('common.tryAgain')}
        </a>
      </PageMessage>
    )
  }

  const { found, report, account, isOwn } = loaded.data
  const { list, cursor } = await readQuery(searchParams)
  const { services } = await currentPage()
  const asked = typeof viewer === 'object' && author ? [...new Set([viewer.did, author])] : []
  const isCurrentType = isEditable(found) && !found.isOlder
  const flawed = isCurrentType
    ? services.records.validator.check(found.collection, found.record).map(({ path }) => path)
    : []
  return (
    <div className="mx-auto grid max-w-3xl grid-cols-1 gap-4">
      {account && <CopyNotice account={account} />}
      {'inclusion' in report && report.inclusion.verdict === 'invalid' && (
        <Notice tone="danger">{t('records.page.notProven')}</Notice>
      )}
      <RecordHeader found={found}>{isOwn && <OwnerActions found={found} />}</RecordHeader>
      {found.isOlder && <OlderShapeNotice found={found} canUpgrade={isOwn} />}
      {flawed.length > 0 && (
        <Notice tone="warning">
          {t('records.page.invalid', { fields: flawed.slice(0, 10).join(', ') })}
        </Notice>
      )}
      {asked.map((did) => (
        <AnswerPrompt key={did} found={found} did={did} />
      ))}
      <RecordBody found={found} author={author} paging={{ path: pathOf(segments), list, cursor }} />
      <SignaturesSection found={found} report={report} canSign={isOwn && isCurrentType} />
      <RecordDetails found={found} />
      {account && <CopyAge account={account} />}
    </div>
  )
}
