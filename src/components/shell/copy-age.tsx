import { useFormatter, useTranslations } from 'next-intl'
import { Notice } from '#components/ui/notice.tsx'
import type { AccountCopy } from '#lib/index/read-model/account-copy.ts'

/** An older copy is being checked, since nobody had looked at it for a while. */
const OLD_MS = 60 * 60_000

const isOld = (asOf: Date) => Date.now() - asOf.getTime() > OLD_MS

/** A page may be kept for a while, so it gives the time and not how long ago that was. */
function useTime(asOf: Date | null) {
  const format = useFormatter()
  return asOf && `${format.dateTime(asOf, { dateStyle: 'medium', timeStyle: 'short' })} UTC`
}

/** Says so when what a page shows of an account may be out of date or incomplete. */
export function CopyNotice({ account }: { account: AccountCopy }) {
  const t = useTranslations('shell.copy')
  const { asOf, isUnreachable, isRead, isStreamed, isPartial } = account
  const time = useTime(asOf)
  if (isUnreachable) {
    return <Notice tone="warning">{time ? t('unreachable', { time }) : t('unreached')}</Notice>
  }
  if (asOf && time && isOld(asOf)) return <Notice>{t('old', { time })}</Notice>
  if (!isRead && !isStreamed) return <Notice>{t('beingRead')}</Notice>
  return isPartial && <Notice>{t('partial')}</Notice>
}

export function CopyAge({ account: { asOf } }: { account: AccountCopy }) {
  const t = useTranslations('shell.copy')
  const time = useTime(asOf)
  return time && <p className="text-center text-small text-muted">{t('asOf', { time })}</p>
}
