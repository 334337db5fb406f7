import { FileText, SearchX } from 'lucide-react'
import { useTranslations } from 'next-intl'
import { getTranslations } from 'next-intl/server'
import { textIn } from '#lib/core/encoding/values.ts'
import { groupPath, profilePath, recordPath } from '#lib/features/profile/path.ts'
import { titleOf } from '#lib/features/records/title.ts'
import type { ListedAccount } from '#lib/index/query/accounts.ts'
import type { ExploreQuery, Findings } from '#lib/index/query/explore.ts'
import type { IndexedRecord } from '#lib/index/query/record.ts'
import { currentLoader } from '#server/pages/page-loader.ts'
import { StatusOf } from '../backing/status.tsx'
import { PersonLink } from '../profile/person-link.tsx'
import { AccountName } from '../records/account.tsx'
import { Day } from '../records/day.tsx'
import { picturePath } from '../records/paths.ts'
import { getWords } from '../records/words.ts'
import { EmptyList } from '../ui/empty-list.tsx'
import { Pill } from '../ui/pill.tsx'

export function FindingsList({ query, findings }: { query: ExploreQuery; findings: Findings }) {
  const t = useTranslations('explore')
  const { type, q, by, since, signed, names } = query
  const items = findings.accounts
    ? findings.accounts.map((one) => (
        <AccountItem key={one.did} account={one} isGroup={type === 'groups'} />
      ))
    : findings.records.map((one) => (
        <RecordItem key={one.uri} found={one} hasType={type === 'all'} />
      ))
  if (items.length === 0) {
    const state = [q, by, since, signed, names].some(Boolean) ? 'noMatch' : 'empty'
    return (
      <EmptyList icon={<SearchX />} title={t(`${state}.title`)}>
        {t(`${state}.text`)}
      </EmptyList>
    )
  }
  return (
    <ul aria-label={t('results')} className="card divide-y divide-line *:p-4 sm:*:px-5">
      {items}
    </ul>
  )
}

async function AccountItem({ account, isGroup }: { account: ListedAccount; isGroup: boolean }) {
  const person = await (await currentLoader()).person(account.did)
  return (
    <li className="grid grid-cols-1 gap-1">
      <PersonLink person={person} href={(isGroup ? groupPath : profilePath)(person.actor)} />
      <p dir="auto" className="line-clamp-2 pl-12 wrap-anywhere text-muted empty:hidden">
        {account.description}
      </p>
    </li>
  )
}

async function RecordItem({ found, hasType }: { found: IndexedRecord; hasType: boolean }) {
  const t = await getTranslations('explore')
  const { uri, did, collection, record } = found
  const type = (await getWords()).type(collection)
  const title = titleOf(record)
  const picture =
    picturePath(found, 'image', 'thumbnail') ?? picturePath(found, 'avatar', 'thumbnail')
  return (
    <li className="flex items-start gap-3">
      <span className="grid size-12 shrink-0 place-items-center overflow-hidden rounded-md bg-sunken text-muted">
        {picture ? (
          <img src={picture} alt="" loading="lazy" className="size-12 object-cover" />
        ) : (
          <FileText className="size-5" />
        )}
      </span>
      <div className="grid min-w-0 flex-1 grid-cols-1 gap-0.5">
        <div className="flex flex-wrap items-center gap-x-2">
          <a href={recordPath(uri)} className="py-0.5 font-medium wrap-anywhere hover:underline">
            <bdi>{title ?? type}</bdi>
          </a>
          <StatusOf found={found} />
          {found.signatureVerdict === 'valid' && <Pill>{t('isSigned')}</Pill>}
          {found.isValid === false && !found.isOlder && <Pill tone="danger">{t('isInvalid')}</Pill>}
        </div>
        <p dir="auto" className="line-clamp-2 wrap-anywhere empty:hidden">
          {textIn(record.shortDescription)?.slice(0, 400).toWellFormed()}
        </p>
        <p className="text-small wrap-anywhere text-muted">
          {hasType && title && `${type} · `}
          <AccountName did={did} />
          {typeof record.createdAt === 'string' && ' · '}
          <Day value={record.createdAt} />
        </p>
      </div>
    </li>
  )
}
