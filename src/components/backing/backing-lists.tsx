import { useTranslations } from 'next-intl'
import { ListPager, type Paging } from '#components/shell/list-pager.tsx'
import { LoadFailure } from '#components/shell/load-failure.tsx'
import { Notice } from '#components/ui/notice.tsx'
import { Rows } from '#components/ui/rows.tsx'
import { Section } from '#components/ui/section.tsx'
import { Total } from '#components/ui/total.tsx'
import { BACKING_KINDS, type Backing } from '#lib/index/backing/item.ts'
import type { Loaded } from '#server/pages/page.ts'
import { ItemRow } from './item-row.tsx'
import { Tally } from './tally.tsx'

interface Props {
  subject: string
  loaded: Loaded<Backing>
  paging: Paging
}

/** A section for each kind of backing that there is. Contributors have a section of their own. */
export function BackingLists({ subject, loaded, paging }: Props) {
  const t = useTranslations('backing')
  if (loaded.failure) return <LoadFailure message={loaded.failure.message} path={paging.path} />
  const backing = loaded.data
  const sections = BACKING_KINDS.filter((kind) => kind !== 'contribution').map((kind) => {
    const total = backing.counts.reduce((sum, one) => sum + (one.kind === kind ? one.count : 0), 0)
    if (total === 0) return null
    const items = backing.items.filter((item) => item.kind === kind)
    const next = backing.hasMore.includes(kind) ? items.at(-1)?.cursor : undefined
    const title = t(`kinds.${kind}`)
    return (
      <Section
        key={kind}
        anchor={kind}
        title={title}
        total={<Total count={total} />}
        description={<Tally backing={backing} kind={kind} />}
      >
        <Rows>
          {items.map((item) => (
            <ItemRow key={item.uri} item={item} pageSubject={subject} />
          ))}
        </Rows>
        <ListPager name={kind} {...{ paging, title, total, next }} />
      </Section>
    )
  })
  return (
    <>
      {backing.isPartial && <Notice>{t('partial')}</Notice>}
      {sections}
    </>
  )
}
