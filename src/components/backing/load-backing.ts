import { LIST_PAGE_SIZE, type Paging } from '#components/shell/list-pager.tsx'
import { BACKING_KINDS } from '#lib/index/backing/item.ts'
import { attempt, currentPage } from '#server/pages/page.ts'

const SHOWN_AT_FIRST = 5

/** The backing of a record or an account, with the page of it that the address asks for. */
export async function loadBacking(subject: string, { list, cursor }: Paging) {
  const { readModel } = (await currentPage()).services
  const kind = BACKING_KINDS.find((name) => name === list)
  const page = kind && { kind, size: LIST_PAGE_SIZE, after: cursor }
  return attempt(() => readModel.backingOf(subject, { size: SHOWN_AT_FIRST, page }))
}
