import { useTranslations } from 'next-intl'
import { withQuery } from '#lib/platform/http/query.ts'
import { Pager } from './pager.tsx'

/** A page with several lists shows the start of each, and one of them, `list`, page by page. */
export interface Paging {
  path: string
  list?: string
  cursor?: string
}

export const LIST_PAGE_SIZE = 50

/** How much of the list `name` to show, and from where. */
export function windowOf({ list, cursor }: Paging, name: string, atFirst: number) {
  return list === name ? { size: LIST_PAGE_SIZE, cursor } : { size: atFirst, cursor: undefined }
}

/** For a list that is inside one record, where a cursor is the number of entries before the page. */
export function startOf({ list, cursor = '' }: Paging, name: string): number {
  return list === name && /^\d{1,6}$/.test(cursor) ? Number(cursor) : 0
}

interface Props {
  paging: Paging
  name: string
  title: string
  total: number
  next: string | undefined
  /** Whether the start of the list is a whole page of it already. */
  isOpen?: boolean
}

export function ListPager({
  paging: { path, list, cursor },
  name,
  title,
  total,
  next,
  isOpen,
}: Props) {
  const t = useTranslations('shell.pager')
  if (list === name || isOpen) {
    const query = { list: name, cursor: list === name ? cursor : undefined }
    return (
      <Pager path={path} query={query} next={next} anchor={name} label={t('labelOf', { title })} />
    )
  }
  if (!next) return null
  return (
    <a
      href={`${withQuery(path, { list: name })}#${name}`}
      className="link justify-self-start py-0.5"
    >
      {t('all', { count: total })}
      <span className="sr-only"> ({title})</span>
    </a>
  )
}
