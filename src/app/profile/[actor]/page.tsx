import type { Metadata } from 'next'
import { getTranslations } from 'next-intl/server'
import { cache } from 'react'
import { ProfileCard } from '#components/profile/profile-card.tsx'
import { ProfileDetails } from '#components/profile/profile-details.tsx'
import { ProfileFailure } from '#components/profile/profile-failure.tsx'
import { Notice } from '#components/ui/notice.tsx'
import { PublicWallets } from '#components/wallet/public-wallets.tsx'
import { listLinks } from '#lib/links/list-links.ts'
import { profilePath } from '#lib/profile/path.ts'
import { loadPublicProfile } from '#lib/profile/public-profile.ts'
import { viewProfile } from '#lib/profile/view.ts'
import { attempt, currentPage } from '#server/page.ts'
import { preflightFailure } from '#server/preflight.ts'
import { currentViewer } from '#server/viewer.ts'

interface Props {
  params: Promise<{ actor: string }>
}

const load = cache(async (actor: string) => {
  const { services, headers } = await currentPage()
  const failure = preflightFailure(headers)
  return failure ? { failure } : attempt(() => loadPublicProfile(services, actor))
})

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  const t = await getTranslations('profile')
  const loaded = await load((await params).actor)
  if (loaded.failure) {
    return {
      title: t(loaded.failure.status === 404 ? 'notFound' : 'unavailable'),
      robots: { index: false },
    }
  }

  const { identity, profile } = loaded.data
  const view = viewProfile(profile)
  const account = identity.handle ? `@${identity.handle}` : identity.did
  const title = view.displayName ? `${view.displayName} (${account})` : account
  const description = view.description ?? t('preview', { name: view.displayName ?? account })
  const url = profilePath(identity.handle ?? identity.did)
  return {
    title,
    description,
    alternates: { canonical: url },
    openGraph: {
      type: 'profile',
      siteName: 'Signet',
      title,
      description,
      url,
      images: view.avatar ?? view.banner,
    },
    twitter: { card: 'summary' },
  }
}

export default async function ProfilePage({ params }: Props) {
  const { actor } = await params
  const loaded = await load(actor)
  if (loaded.failure) return <ProfileFailure failure={loaded.failure} segment={actor} />

  const t = await getTranslations('profile')
  const viewer = await currentViewer()
  const { identity, profile } = loaded.data
  const view = viewProfile(profile)
  const count = profile.invalidFields.length
  const { services } = await currentPage()
  const isOwn = typeof viewer === 'object' && viewer.did === identity.did
  const links = await attempt(() => listLinks(services, identity.did, { fresh: isOwn }))
  return (
    <div className="mx-auto grid max-w-3xl grid-cols-1 gap-4">
      <ProfileCard identity={identity} view={view} isOwn={isOwn} />
      {profile.source === 'bluesky' && <Notice>{t('fromBluesky', { gender: view.gender })}</Notice>}
      {profile.source === 'none' && <Notice>{t('empty')}</Notice>}
      {count > 0 && <Notice>{t('invalidFields', { count })}</Notice>}
      <PublicWallets loaded={links} chains={services.chains} path={`/profile/${actor}`} />
      <ProfileDetails identity={identity} profile={profile} />
    </div>
  )
}
