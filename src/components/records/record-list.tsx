import type { ReactNode } from 'react'
import { ListPager, windowOf, type Paging } from '#components/shell/list-pager.tsx'
import { LoadFailure } from '#components/shell/load-failure.tsx'
import { Section } from '#components/ui/section.tsx'
import { Total } from '#components/ui/total.tsx'
import type { ListRequest } from '#lib/index/read-model/lists.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { attempt, currentPage } from '#server/pages/page.ts'

interface Props {
  /** What the page's address calls this list. */
  name: string
  title: string
  description?: string
  /** Its `size` is for when the address asks for another list, or for none. */
  wanted: Omit<ListRequest, 'cursor'>
  paging: Paging
  children: (records: FoundRecord[]) => ReactNode
}

/** A section that lists records from the index, with their total and a way to all of them. An empty one is left out. */
export async function RecordList({ name, title, description, wanted, paging, children }: Props) {
  const { readModel } = (await currentPage()).services
  const loaded = await attempt(() =>
    readModel.list({ ...wanted, ...windowOf(paging, name, wanted.size) }),
  )
  if (loaded.failure) {
    return (
      <Section anchor={name} title={title}>
        <LoadFailure message={loaded.failure.message} path={paging.path} />
      </Section>
    )
  }
  const { items, total, next } = loaded.data
  if (total === 0) return null
  return (
    <Section anchor={name} total={<Total count={total} />} {...{ title, description }}>
      {children(items)}
      <ListPager {...{ paging, name, title, total, next }} />
    </Section>
  )
}
