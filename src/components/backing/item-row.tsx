import { isAtprotoDid } from '@atproto/did'
import { getTranslations } from 'next-intl/server'
import { AccountName } from '#components/records/account.tsx'
import { figureOf } from '#components/records/figure.ts'
import { RecordLink } from '#components/records/record-link.tsx'
import { RecordRow } from '#components/records/record-row.tsx'
import { BadgeIcon } from '#components/records/views/badge-icon.tsx'
import { objectIn, ownerOf, refIn, textIn } from '#lib/core/encoding/values.ts'
import { titleOf } from '#lib/features/records/title.ts'
import type { BackingItem } from '#lib/index/backing/item.ts'
import { currentLoader } from '#server/pages/page-loader.ts'
import { StatusPill } from './status.tsx'

/** One item of the backing of `pageSubject`. Anyone can write one, so each stands with its author. */
export async function ItemRow({ item, pageSubject }: { item: BackingItem; pageSubject: string }) {
  const t = await getTranslations('backing')
  const loader = await currentLoader()
  const { found } = await loader.follow({ uri: item.uri })
  if (!found) return null
  const { kind, subject } = item
  const badgeRef =
    kind === 'badge' || kind === 'endorsement' ? refIn(found.record.badge) : undefined
  const badge = badgeRef && (await loader.follow(badgeRef))
  const isElsewhere = subject !== pageSubject
  const payee = kind === 'payment' ? objectIn(found.record.to).did : undefined

  const about = (
    <>
      <AccountName did={found.did} />
      {isAtprotoDid(payee) && payee !== (ownerOf(subject) ?? subject) && (
        <>
          {` · ${t('paidTo')} `}
          <AccountName did={payee} />
        </>
      )}
      {isElsewhere && (
        <>
          {` · ${t('about')} `}
          {subject.startsWith('did:') ? (
            <AccountName did={subject} />
          ) : (
            <RecordLink target={{ uri: subject }} />
          )}
        </>
      )}
      {badge?.status === 'changed' && ` · ${t('badgeChanged')}`}
    </>
  )
  // An endorsement is known by its note, and any other award by its badge.
  const note = kind === 'endorsement' && textIn(found.record.note)
  return (
    <RecordRow
      found={found}
      title={badge?.found && !note ? titleOf(badge.found.record) : undefined}
      icon={
        kind === 'badge' &&
        badge?.found && <BadgeIcon definition={badge.found} className="size-10" />
      }
      about={about}
      status={<StatusPill item={item} />}
    >
      {/* A receipt's figure is its title already. */}
      {kind !== 'payment' && (
        <bdi className="font-medium wrap-anywhere tabular-nums empty:hidden">{figureOf(found)}</bdi>
      )}
    </RecordRow>
  )
}
