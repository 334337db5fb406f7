import type { AtprotoDid } from '@atproto/did'
import {
  Award,
  Bell,
  ClipboardCheck,
  FolderPlus,
  HandCoins,
  PenLine,
  UserPlus,
  Users,
} from 'lucide-react'
import { useTranslations } from 'next-intl'
import { getTranslations } from 'next-intl/server'
import { groupPath } from '#lib/features/profile/path.ts'
import type { Entry } from '#lib/features/social/inbox.ts'
import { idOfThread } from '#lib/index/query/notifications.ts'
import { currentLoader } from '#server/pages/page-loader.ts'
import { Day } from '../records/day.tsx'
import { RecordLink } from '../records/record-link.tsx'
import { Avatar } from '../ui/avatar.tsx'
import { EmptyList } from '../ui/empty-list.tsx'
import { Pill } from '../ui/pill.tsx'
import { AdditionRow, ThreadRows } from './notification-rows.tsx'

const ICONS = {
  awarded: Award,
  named: PenLine,
  included: FolderPlus,
  evaluated: ClipboardCheck,
  followed: UserPlus,
  funded: HandCoins,
  added: Users,
}

/** These headings say "you" to a person. */
const isOfAccount = (heading: string) =>
  heading === 'awarded' || heading === 'named' || heading === 'followed' || heading === 'funded'

export function NotificationList({ did, entries }: { did: AtprotoDid; entries: Entry[] }) {
  const t = useTranslations('notifications')
  if (entries.length === 0) {
    return (
      <EmptyList icon={<Bell />} title={t('none')}>
        {t('noneAbout')}
      </EmptyList>
    )
  }
  return (
    <ul aria-label={t('title')} className="card divide-y divide-line">
      {entries.map((entry) => (
        <Notification key={idOfThread(entry)} did={did} entry={entry} />
      ))}
    </ul>
  )
}

function Notification({ did, entry }: { did: AtprotoDid; entry: Entry }) {
  const t = useTranslations('notifications')
  const { kind, subject, recipient, isUnread } = entry
  const Icon = ICONS[kind]
  const isOfRecord = kind === 'followed' && subject !== recipient
  const heading = isOfRecord ? 'watched' : kind
  const isToGroup = recipient !== did
  return (
    <li className="flex gap-3 p-4 sm:px-5">
      <span
        className={`grid size-8 shrink-0 place-items-center rounded-full max-sm:hidden ${isUnread ? 'bg-accent-soft text-accent' : 'bg-sunken text-muted'}`}
      >
        <Icon className="size-4" />
      </span>
      <div className="grid min-w-0 flex-1 grid-cols-1 gap-3">
        {isToGroup && <Recipient did={recipient} />}
        <div className="flex flex-wrap items-baseline gap-x-3 gap-y-1 sm:pt-1">
          <h2 className="min-w-0 flex-1 basis-64 font-semibold">
            {t.rich(
              isToGroup && isOfAccount(heading) ? `groupKinds.${heading}` : `kinds.${heading}`,
              {
                count: entry.kind === 'added' ? 1 : entry.authors,
                subject: () => <RecordLink target={{ uri: subject }} />,
              },
            )}
          </h2>
          <span className="flex items-baseline gap-3 text-small text-muted">
            {isUnread && <Pill tone="accent">{t('unread')}</Pill>}
            <Day value={entry.at.toISOString()} />
          </span>
        </div>
        {entry.kind === 'added' ? <AdditionRow group={entry} /> : <ThreadRows thread={entry} />}
      </div>
    </li>
  )
}

/** The group that a notification is addressed to. Its buttons answer as that group. */
async function Recipient({ did }: { did: string }) {
  const t = await getTranslations('notifications')
  const { actor, displayName, avatar } = await (await currentLoader()).person(did)
  return (
    <p className="flex items-center gap-2 text-small wrap-anywhere text-muted sm:pt-1">
      <Avatar src={avatar} name={displayName ?? actor} className="size-6 text-xs" />
      <span className="min-w-0">
        {t.rich('toGroup', {
          group: () => (
            <a href={groupPath(actor)} className="link">
              <bdi>{displayName ?? actor}</bdi>
            </a>
          ),
        })}
      </span>
    </p>
  )
}
