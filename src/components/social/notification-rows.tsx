import { useTranslations } from 'next-intl'
import { getTranslations } from 'next-intl/server'
import { refIn } from '#lib/core/encoding/values.ts'
import { groupPath, recordPath } from '#lib/features/profile/path.ts'
import { titleOf } from '#lib/features/records/title.ts'
import type { Addition } from '#lib/features/social/inbox.ts'
import type { Thread } from '#lib/index/query/notifications.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { currentLoader } from '#server/pages/page-loader.ts'
import { StatusOf } from '../backing/status.tsx'
import { namingPath } from '../explore/paths.ts'
import { PostButton } from '../forms/post-button.tsx'
import { PersonLink } from '../profile/person-link.tsx'
import { AccountLine } from '../records/account.tsx'
import { AnswerButtons } from '../records/answer-prompt.tsx'
import { getWords } from '../records/words.ts'
import { buttonClass } from '../ui/button.tsx'
import { FollowButton } from './follow-button.tsx'
import { MuteButton } from './mutes.tsx'

const ROW = 'flex flex-wrap items-center gap-x-3 gap-y-2 *:first:basis-44'

export function ThreadRows({ thread }: { thread: Thread }) {
  const t = useTranslations('notifications')
  const { kind, subject, recipient: did, sources, count } = thread
  // Other apps may follow one account several times.
  const shown =
    kind === 'followed' ? [...new Map(sources.map((one) => [one.did, one])).values()] : sources
  return (
    <>
      {shown.map((found) => (
        <div key={found.uri} className={ROW}>
          <AccountLine did={found.did}>
            {kind !== 'followed' && <SourceLink found={found} />}
          </AccountLine>
          <StatusOf found={found} />
          {kind === 'followed' ? (
            <FollowButton did={found.did} author={did} />
          ) : kind === 'evaluated' ? (
            <a href={recordPath(found.uri)} className={buttonClass()}>
              {t('read')}
            </a>
          ) : (
            <AnswerButtons found={found} did={did} />
          )}
          <MuteButton did={found.did} />
        </div>
      ))}
      {count > sources.length && (
        <a href={namingPath(subject)} className="link justify-self-start py-0.5">
          {t('more', { count: count - sources.length })}
        </a>
      )}
    </>
  )
}

/** An award is known by its badge. */
async function SourceLink({ found }: { found: FoundRecord }) {
  const badge = refIn(found.record.badge)
  const named = (badge && (await (await currentLoader()).follow(badge)).found) ?? found
  return (
    <a href={recordPath(found.uri)} className="link">
      <bdi>{titleOf(named.record) ?? (await getWords()).type(found.collection)}</bdi>
    </a>
  )
}

export async function AdditionRow({
  group: { groupDid: repo, role, isAccepted },
}: {
  group: Addition
}) {
  const t = await getTranslations('groups')
  const person = await (await currentLoader()).person(repo)
  const label = t(isAccepted ? 'manage' : 'invitations.accept')
  const accessibleName = `${label} ${person.actor}`
  return (
    <div className={ROW}>
      <PersonLink person={person} href={groupPath(person.actor)}>
        {t(`roles.${role}`)}
      </PersonLink>
      {isAccepted ? (
        <a
          href={`${groupPath(repo)}/members`}
          aria-label={accessibleName}
          className={buttonClass()}
        >
          {label}
        </a>
      ) : (
        <PostButton
          path="/api/groups/accept"
          input={{ repo }}
          look="primary"
          {...{ label, accessibleName }}
        />
      )}
      {!isAccepted && <MuteButton did={repo} />}
    </div>
  )
}
