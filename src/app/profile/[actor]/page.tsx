import type { Metadata } from 'next'
import { getTranslations } from 'next-intl/server'
import { cache } from 'react'
import { HandleOnly } from '#components/profile/handle-only.tsx'
import { ProfileCard } from '#components/profile/profile-card.tsx'
import { ProfileDetails } from '#components/profile/profile-details.tsx'
import { ProfileFailure } from '#components/profile/profile-failure.tsx'
import { profileMetadata } from '#components/profile/profile-metadata.ts'
import { ProfileRecords } from '#components/profile/profile-records.tsx'
import { WithheldNotice } from '#components/profile/withheld-notice.tsx'
import { CopyAge, CopyNotice } from '#components/shell/copy-age.tsx'
import { Notice } from '#components/ui/notice.tsx'
import { PublicWallets } from '#components/wallet-links/public-wallets.tsx'
import { profilePath } from '#lib/features/profile/path.ts'
import { viewProfile } from '#lib/features/profile/view.ts'
import { attempt, attemptPublic, currentPage, readQuery, type Query } from '#server/pages/page.ts'
import { currentOnlooker, currentViewer } from '#server/pages/viewer.ts'

interface Props {
  params: Promise<{ actor: string }>
  searchParams: Query
}

const load = cache((actor: string) =>
  attemptPublic(async (services) => services.profiles.loadPublic(actor, await currentOnlooker())),
)

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  return profileMetadata(await load((await params).actor), profilePath)
}

export default async function ProfilePage({ params, searchParams }: Props) {
  const { actor } = await params
  const path = `/profile/${actor}`
  const loaded = await load(actor)
  if (loaded.failure) return <ProfileFailure failure={loaded.failure} segment={actor} path={path} />

  const t = await getTranslations('profile')
  const viewer = await currentViewer()
  const { identity, profile, account } = loaded.data
  if (profile.withheld === 'signedOut') return <HandleOnly {...loaded.data} path={path} />
  const view = viewProfile(profile)
  const count = profile.invalidFields.length
  const { services } = await currentPage()
  const isOwn = typeof viewer === 'object' && viewer.did === identity.did
  const links = await attempt(() => services.walletLinks.listShown(identity.did))
  const { list, cursor } = await readQuery(searchParams)
  return (
    <div className="mx-auto grid max-w-3xl grid-cols-1 gap-4">
      <CopyNotice account={account} />
      <ProfileCard
        identity={identity}
        view={view}
        action={isOwn ? { href: '/settings/profile', label: t('edit') } : undefined}
      />
      {profile.source === 'bluesky' && <Notice>{t('fromBluesky', { gender: view.gender })}</Notice>}
      {profile.source === 'none' && !profile.withheld && <Notice>{t('empty')}</Notice>}
      <WithheldNotice profile={profile} path={path} />
      {count > 0 && <Notice>{t('invalidFields', { count })}</Notice>}

      <ProfileRecords did={identity.did} paging={{ path, list, cursor }} />
      <PublicWallets loaded={links} chains={services.walletLinks.chains} path={path} />

      <ProfileDetails identity={identity} profile={profile} />
      <CopyAge account={account} />
    </div>
  )
}
