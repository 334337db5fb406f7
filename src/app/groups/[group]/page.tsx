import type { Metadata } from 'next'
import { getTranslations } from 'next-intl/server'
import { redirect } from 'next/navigation'
import { cache } from 'react'
import type { GroupPageProps } from '#components/groups/group-page.tsx'
import { OrganizationDetails } from '#components/groups/organization-details.tsx'
import { PublicMembers } from '#components/groups/public-members.tsx'
import { HandleOnly } from '#components/profile/handle-only.tsx'
import { ProfileCard } from '#components/profile/profile-card.tsx'
import { ProfileDetails } from '#components/profile/profile-details.tsx'
import { ProfileFailure } from '#components/profile/profile-failure.tsx'
import { profileMetadata } from '#components/profile/profile-metadata.ts'
import { ProfileRecords } from '#components/profile/profile-records.tsx'
import { WithheldNotice } from '#components/profile/withheld-notice.tsx'
import { CopyAge, CopyNotice } from '#components/shell/copy-age.tsx'
import { PublicWallets } from '#components/wallet-links/public-wallets.tsx'
import { groupPath, profilePath } from '#lib/features/profile/path.ts'
import { viewProfile } from '#lib/features/profile/view.ts'
import { attempt, attemptPublic, currentPage, readQuery, type Query } from '#server/pages/page.ts'
import { currentOnlooker, currentViewer } from '#server/pages/viewer.ts'

const load = cache((segment: string) =>
  attemptPublic(async (services) => services.groups.loadPublic(segment, await currentOnlooker())),
)

export async function generateMetadata({ params }: GroupPageProps): Promise<Metadata> {
  return profileMetadata(await load((await params).group), groupPath)
}

export default async function PublicGroupPage({
  params,
  searchParams,
}: GroupPageProps & { searchParams: Query }) {
  const { group: segment } = await params
  const path = `/groups/${segment}`
  const loaded = await load(segment)
  if (loaded.failure) {
    return <ProfileFailure failure={loaded.failure} segment={segment} path={path} />
  }
  const { identity, profile, account, organization, mayBeGroup, hasRoster } = loaded.data
  const { did } = identity
  if (!mayBeGroup) redirect(profilePath(identity.handle ?? did))
  if (profile.withheld === 'signedOut') return <HandleOnly {...loaded.data} path={path} />

  const t = await getTranslations('groups')
  const { services } = await currentPage()
  const { list, cursor } = await readQuery(searchParams)
  // With no list named, the cursor is that of the members.
  const rosterCursor = list ? undefined : cursor
  const [viewer, links, roster] = await Promise.all([
    currentViewer(),
    attempt(() => services.walletLinks.listShown(did)),
    hasRoster
      ? attempt(async () =>
          services.groups.listPublicMembers(did, rosterCursor, await currentOnlooker()),
        )
      : undefined,
  ])
  const isMember = typeof viewer === 'object' && viewer.memberOf.includes(did)

  return (
    <div className="mx-auto grid max-w-3xl grid-cols-1 gap-4">
      <CopyNotice account={account} />
      <ProfileCard
        identity={identity}
        view={{ ...viewProfile(profile), createdAt: undefined }}
        action={isMember ? { href: `${groupPath(did)}/members`, label: t('manage') } : undefined}
      />
      <WithheldNotice profile={profile} path={path} />
      <OrganizationDetails fields={organization.fields} />
      <ProfileRecords did={identity.did} paging={{ path, list, cursor }} />
      <PublicWallets loaded={links} chains={services.walletLinks.chains} path={path} />
      {roster && <PublicMembers loaded={roster} path={path} cursor={rosterCursor} />}
      <ProfileDetails identity={identity} profile={profile} />
      <CopyAge account={account} />
    </div>
  )
}
