import type { AtprotoDid } from '@atproto/did'
import { ChevronRight } from 'lucide-react'
import { useTranslations } from 'next-intl'
import { getTranslations } from 'next-intl/server'
import { refIn, textIn } from '#lib/core/encoding/values.ts'
import type { CollectionCount, FoundPage } from '#lib/features/records/read/repo-listing.ts'
import { titleOf } from '#lib/features/records/title.ts'
import { ACTIVITY, COLLECTION } from '#lib/network/lexicons/collections.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { signaturesOf } from '#lib/network/repo/signatures.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import { withQuery } from '#lib/platform/http/query.ts'
import { currentLoader } from '#server/pages/page-loader.ts'
import { currentPage } from '#server/pages/page.ts'
import { Pager } from '../shell/pager.tsx'
import { Pill } from '../ui/pill.tsx'
import { Rows } from '../ui/rows.tsx'
import { Section } from '../ui/section.tsx'
import { Total } from '../ui/total.tsx'
import { AccountName } from './account.tsx'
import { OthersRecordRow } from './others-record-row.tsx'
import { RecordLink } from './record-link.tsx'
import { RecordRow } from './record-row.tsx'
import { getWords } from './words.ts'

const RECENT = 5

export async function RepoOverview({
  did,
  person,
  collections,
}: {
  did: AtprotoDid
  /** Who is looking: the account itself, or a member of it. */
  person: AtprotoDid
  collections: CollectionCount[]
}) {
  const t = await getTranslations('records.list')
  const words = await getWords()
  const loader = await currentLoader()
  const { services } = await currentPage()
  const own = { pageOwner: did, author: did, isOwn: true }
  const [waiting = [], latest] = await Promise.all([
    unlessSlowOrDown(services.records.listWaiting(loader, did, person), 7000),
    unlessSlowOrDown(
      services.readModel.list({ ...own, collections: [ACTIVITY, COLLECTION], size: RECENT }),
      4000,
    ),
  ])
  const recent = latest?.items ?? []
  const isNamed = (name: string) => words.type(name) !== name
  const sorted = collections.toSorted(
    ({ collection: a }, { collection: b }) =>
      Number(isNamed(b)) - Number(isNamed(a)) || words.type(a).localeCompare(words.type(b)),
  )
  return (
    <>
      {waiting.length > 0 && (
        <Section title={t('waiting')} description={t('waitingAbout')}>
          <Rows>
            {waiting.map((found) => (
              <OthersRecordRow key={found.uri} found={found} />
            ))}
          </Rows>
        </Section>
      )}
      {recent.length > 0 && (
        <Section title={t('recent')}>
          <Rows>
            {recent.map((found) => (
              <OwnRow key={found.uri} found={found} type={words.type(found.collection)} />
            ))}
          </Rows>
        </Section>
      )}
      <Section title={t('collections')} description={collections.length === 0 && t('empty')}>
        <ul className="grid grid-cols-1 gap-2 empty:hidden sm:grid-cols-2">
          {sorted.map(({ collection, count }) => (
            <li key={collection} className="grid grid-cols-1">
              <a
                href={withQuery('/records', { collection })}
                className="flex items-center gap-2 rounded-md border border-line px-3 py-2 hover:border-accent"
              >
                <span className="grid min-w-0 flex-1 grid-cols-1">
                  <span className="font-medium wrap-anywhere">{words.type(collection)}</span>
                  {isNamed(collection) && (
                    <span className="truncate text-small text-muted">{collection}</span>
                  )}
                </span>
                {count !== undefined && <Total count={count} />}
                <ChevronRight className="size-4 shrink-0 text-muted" />
              </a>
            </li>
          ))}
        </ul>
      </Section>
    </>
  )
}

export function CollectionPage({
  query,
  page: { records, total, next },
}: {
  query: { collection: string; cursor?: string }
  page: FoundPage
}) {
  const t = useTranslations('records.list')
  return (
    <Section
      title={t('newestFirst')}
      total={total !== undefined && <Total count={total} />}
      description={records.length === 0 && t('none')}
    >
      {records.length > 0 && (
        <Rows>
          {records.map((found) => (
            <OwnRow key={found.uri} found={found} />
          ))}
        </Rows>
      )}
      <Pager path="/records" query={query} next={next} />
    </Section>
  )
}

function OwnRow({ found, type }: { found: FoundRecord; type?: string }) {
  const t = useTranslations('records.list')
  const { record, isOlder } = found
  const count = signaturesOf(record).length
  // A record with no words of its own is known by what it is about.
  const subject = titleOf(record)
    ? undefined
    : (record.badge ?? record.badgeAward ?? record.groupDid ?? record.subject)
  const [target, account] = [refIn(subject), textIn(subject)]
  return (
    <RecordRow
      found={found}
      about={
        type ??
        (target ? (
          <RecordLink target={target} />
        ) : (
          account?.startsWith('did:') && <AccountName did={account} />
        ))
      }
    >
      {isOlder && <Pill>{t('older')}</Pill>}
      {count > 0 && <Pill>{t('signatures', { count })}</Pill>}
    </RecordRow>
  )
}
