import { useTranslations } from 'next-intl'
import { getTranslations } from 'next-intl/server'
import { listIn, objectIn, refIn } from '#lib/core/encoding/values.ts'
import { unfoldCollection, type CollectionItem } from '#lib/features/records/read/contributors.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { currentLoader } from '#server/pages/page-loader.ts'
import { ListPager, startOf, type Paging } from '../../shell/list-pager.tsx'
import { Section } from '../../ui/section.tsx'
import { Total } from '../../ui/total.tsx'
import { AccountName } from '../account.tsx'
import { StanceView } from '../answer-prompt.tsx'
import { RecordLink } from '../record-link.tsx'
import { useWords } from '../words.ts'
import { Share } from './share.tsx'

const NAME = 'items'

export async function CollectionItems({ found, paging }: { found: FoundRecord; paging: Paging }) {
  const t = await getTranslations('records.collection')
  const start = startOf(paging, NAME)
  const items = await unfoldCollection(await currentLoader(), found, start)
  const total = listIn(found.record.items).filter((item) =>
    refIn(objectIn(item).itemIdentifier),
  ).length
  const end = start + items.length
  const title = t('items')
  return (
    <Section
      anchor={NAME}
      title={title}
      total={<Total count={total} />}
      description={t(total > 0 ? 'itemsAbout' : 'empty')}
    >
      {items.length > 0 && <Items holder={found} items={items} />}
      <ListPager
        name={NAME}
        isOpen
        next={end < total ? String(end) : undefined}
        {...{ paging, title, total }}
      />
    </Section>
  )
}

function Items({ holder, items }: { holder: FoundRecord; items: CollectionItem[] }) {
  const t = useTranslations('records.collection')
  const words = useWords()
  return (
    <ul className="grid grid-cols-1 gap-3">
      {items.map(({ ref, share, followed: { found }, inside }, at) => (
        <li key={at} className="grid grid-cols-1 gap-1.5">
          <div className="flex items-baseline justify-between gap-3">
            <RecordLink target={ref} />
            <Share share={share} />
          </div>
          <div aria-hidden className="h-1 rounded-full bg-sunken">
            <div className="h-full rounded-full bg-accent" style={{ width: `${share * 100}%` }} />
          </div>
          {found && (
            <div className="flex flex-wrap gap-x-3 text-small text-muted">
              <span>
                {words.type(found.collection)}
                {typeof inside === 'string' && ` · ${t(inside)}`}
              </span>
              {found.did !== holder.did && (
                <>
                  <AccountName did={found.did} />
                  <StanceView found={holder} did={found.did} part={ref} />
                </>
              )}
            </div>
          )}
          {found && Array.isArray(inside) && (
            <div className="mt-1 border-l-2 border-line pl-3 sm:pl-4">
              <Items holder={found} items={inside} />
            </div>
          )}
        </li>
      ))}
    </ul>
  )
}
