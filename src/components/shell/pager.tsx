import { useTranslations } from 'next-intl'
import { withQuery } from '#lib/platform/http/query.ts'
import { buttonClass } from '../ui/button.tsx'

interface Props {
  path: string
  /** This page's query. Its `cursor` is replaced, and the rest is kept. */
  query: Record<string, string | undefined>
  next: string | undefined
  /** Where on the page the list is. */
  anchor?: string
  /** Tells it from the page's other pagers. */
  label?: string
}

export function Pager({ path, query, next, anchor, label }: Props) {
  const t = useTranslations('shell.pager')
  if (!query.cursor && !next) return null
  const at = (cursor: string | undefined) =>
    withQuery(path, { ...query, cursor }) + (anchor ? `#${anchor}` : '')
  return (
    <nav aria-label={label ?? t('label')} className="flex gap-2 border-t border-line pt-4">
      {query.cursor && (
        <a href={at(undefined)} className={buttonClass()}>
          {t('first')}
        </a>
      )}
      {next && (
        <a href={at(next)} rel="next" className={`${buttonClass()} ml-auto`}>
          {t('next')}
        </a>
      )}
    </nav>
  )
}
