import { CalendarDays, Globe } from 'lucide-react'
import { useFormatter, useTranslations } from 'next-intl'
import type { ProfileView } from '#lib/features/profile/view.ts'
import type { Identity } from '#lib/network/directory/directory.ts'
import { FollowButton } from '../social/follow-button.tsx'
import { Avatar } from '../ui/avatar.tsx'
import { Banner } from '../ui/banner.tsx'
import { buttonClass } from '../ui/button.tsx'
import { ExternalLink } from '../ui/external-link.tsx'
import { VerdictLine } from '../ui/verdict.tsx'

interface Props {
  identity: Identity
  view: ProfileView
  action?: { href: string; label: string }
}

export function ProfileCard({ identity, view, action }: Props) {
  const name = view.displayName ?? identity.handle ?? identity.did
  return (
    <article className="card overflow-hidden">
      <Banner src={view.banner} />
      <div className="grid gap-4 px-4 pb-5 sm:px-5">
        <div className="flex items-end justify-between gap-3">
          <Avatar
            isLarge
            src={view.avatar}
            name={name}
            className="-mt-10 size-22 text-3xl ring-4 ring-surface sm:-mt-14 sm:size-28 sm:text-4xl"
          />
          <div className="flex flex-wrap justify-end gap-2 pt-3">
            <FollowButton did={identity.did} />
            {action && (
              <a href={action.href} className={buttonClass()}>
                {action.label}
              </a>
            )}
          </div>
        </div>
        <div className="grid gap-1">
          <div className="flex flex-wrap items-baseline gap-x-3">
            <h1 className="min-w-0 overflow-hidden text-2xl font-semibold tracking-tight wrap-anywhere">
              <bdi>{name}</bdi>
            </h1>
            {view.pronouns && <bdi className="text-muted">{view.pronouns}</bdi>}
          </div>
          <Handle claim={identity.claim} />
        </div>
        {view.description && (
          <p
            dir="auto"
            className="max-w-prose overflow-hidden text-base wrap-anywhere whitespace-pre-line"
          >
            {view.description}
          </p>
        )}
        <Facts view={view} />
      </div>
    </article>
  )
}

function Handle({ claim }: Pick<Identity, 'claim'>) {
  const t = useTranslations('profile.handle')
  if (!claim) return <p className="text-muted">{t('none')}</p>
  const { handle, verdict } = claim
  return (
    <>
      {verdict === 'valid' && <p className="text-base wrap-anywhere text-muted">@{handle}</p>}
      <VerdictLine
        verdict={verdict}
        word={t(`${verdict}.word`)}
        reason={t(`${verdict}.reason`, { handle })}
      />
    </>
  )
}

function Facts({ view: { website, websiteHref, createdAt, gender } }: { view: ProfileView }) {
  const t = useTranslations('profile')
  const format = useFormatter()
  return (
    <ul className="flex flex-wrap gap-x-5 gap-y-1.5 text-muted empty:hidden">
      {website && (
        <li className="flex min-w-0 gap-1.5 wrap-anywhere">
          <Globe className="mt-0.5 size-4 shrink-0" />
          {websiteHref ? (
            <ExternalLink href={websiteHref} rel="nofollow ugc noreferrer">
              {websiteHref.replace(/^https:\/\/|\/$/g, '')}
            </ExternalLink>
          ) : (
            <bdi>{website}</bdi>
          )}
        </li>
      )}
      {createdAt && (
        <li className="flex gap-1.5">
          <CalendarDays className="mt-0.5 size-4 shrink-0" />
          {t('joined', {
            gender,
            month: format.dateTime(createdAt, { year: 'numeric', month: 'long' }),
          })}
        </li>
      )}
    </ul>
  )
}
