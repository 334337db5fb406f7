import { isAtprotoDid } from '@atproto/did'
import type { Metadata } from 'next'
import { getTranslations } from 'next-intl/server'
import { PostButton } from '#components/forms/post-button.tsx'
import { Pager } from '#components/shell/pager.tsx'
import { PlainPage } from '#components/shell/plain-page.tsx'
import { MutedNotice } from '#components/social/mutes.tsx'
import { NotificationList } from '#components/social/notification-list.tsx'
import { INBOX_PATH, MUTED_PATH } from '#components/social/paths.ts'
import { buttonClass } from '#components/ui/button.tsx'
import { NAMED_ACCOUNT_MS } from '#lib/index/read-model/accounts.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import { attemptSignedIn, currentPage, readQuery, type Query } from '#server/pages/page.ts'

export async function generateMetadata(): Promise<Metadata> {
  return { title: (await getTranslations('notifications'))('title') }
}

export default async function NotificationsPage({ searchParams }: { searchParams: Query }) {
  const t = await getTranslations('notifications')
  const { services } = await currentPage()
  const { cursor, muted } = await readQuery(searchParams)
  const path = INBOX_PATH
  const loaded = await attemptSignedIn(path, async (session) => {
    const groups =
      (await unlessSlowOrDown(services.groups.listOwn(session), NAMED_ACCOUNT_MS)) ?? []
    const { did } = session
    // Anyone can make a link with this query, so it is said only if it is so.
    const isMuted = isAtprotoDid(muted) && (await services.mutes.has(did, muted))
    return {
      did,
      justMuted: isMuted && muted,
      ...(await services.social.loadInbox(did, groups, cursor)),
    }
  })

  const newest = loaded.failure || cursor ? undefined : loaded.data.entries[0]
  const markRead = newest?.isUnread && (
    <PostButton
      path="/api/notifications/read"
      input={{ until: newest.at.toISOString() }}
      label={t('markRead')}
    />
  )
  const actions = (
    <>
      {markRead}
      <a href={MUTED_PATH} className={buttonClass()}>
        {t('mutes.title')}
      </a>
    </>
  )
  return (
    <PlainPage title={t('title')} lead={t('lead')} actions={actions} path={path} loaded={loaded}>
      {({ did, justMuted, entries, next }) => (
        <>
          {justMuted && <MutedNotice did={justMuted} />}
          <NotificationList did={did} entries={entries} />
          <Pager path={path} query={{ cursor }} next={next} />
        </>
      )}
    </PlainPage>
  )
}
