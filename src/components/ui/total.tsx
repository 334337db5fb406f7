import { useTranslations } from 'next-intl'

/** How many things a list has in all, beside its heading. */
export function Total({ count }: { count: number }) {
  return (
    <span data-total className="text-small text-muted tabular-nums">
      {useTranslations('shell.pager')('total', { count })}
    </span>
  )
}
