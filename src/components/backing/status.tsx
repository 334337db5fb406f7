import { CircleCheck, CircleDashed, CircleX, Clock, History } from 'lucide-react'
import { useTranslations } from 'next-intl'
import { getTranslations } from 'next-intl/server'
import { Pill } from '#components/ui/pill.tsx'
import { hasStatus } from '#lib/index/backing/find-statuses.ts'
import type { BackingItem } from '#lib/index/backing/item.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { currentItemsOf } from '#server/pages/page-loader.ts'

const LOOKS = {
  confirmed: { Icon: CircleCheck, tone: 'confirmed' },
  waiting: { Icon: Clock, tone: 'plain' },
  selfReported: { Icon: CircleDashed, tone: 'plain' },
  earlierVersion: { Icon: History, tone: 'caution' },
  disputed: { Icon: CircleX, tone: 'danger' },
} as const

/** An item's status in an icon and words. Whoever is a public member of its subject is marked as one. */
export function StatusPill({ item: { status, relation } }: { item: BackingItem }) {
  const t = useTranslations('backing')
  const { Icon, tone } = LOOKS[status]
  return (
    <span data-status={status} className="flex flex-wrap items-center gap-2">
      {relation === 'member' && <span className="text-small text-muted">{t('member')}</span>}
      <Pill tone={tone}>
        <Icon className="mr-1 inline size-3.5 align-[-0.15em]" />
        {t(`statuses.${status}`)}
      </Pill>
    </span>
  )
}

/** The status of a review, an award or a receipt, wherever it is shown. Other records have none of their own. */
export async function StatusOf({ found }: { found: FoundRecord }) {
  if (!hasStatus(found.collection)) return null
  const items = await currentItemsOf(found.uri)
  if (!items) return <Pill tone="caution">{(await getTranslations('backing'))('unchecked')}</Pill>
  return items[0] && <StatusPill item={items[0]} />
}
