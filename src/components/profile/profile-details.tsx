import { useTranslations } from 'next-intl'
import type { Profile } from '#lib/features/profile/load-profile.ts'
import type { Identity } from '#lib/network/directory/directory.ts'
import { CERTIFIED_PROFILE } from '#lib/network/lexicons/collections.ts'
import { Disclosure } from '../ui/disclosure.tsx'
import { ValueList } from '../ui/value-list.tsx'

/** What someone needs to fetch and check the profile without Signet. */
export function ProfileDetails({ identity, profile }: { identity: Identity; profile: Profile }) {
  const t = useTranslations('profile.details')
  const rows: [string, string][] = [[t('did'), identity.did]]
  if (identity.pds) rows.push([t('host'), identity.pds])
  if (profile.cid) {
    rows.push(
      [t('uri'), `at://${identity.did}/${CERTIFIED_PROFILE}/self`],
      [t('cid'), profile.cid],
      [t('json'), JSON.stringify(profile.record, null, 2)],
    )
  }
  return (
    <Disclosure title={t('title')}>
      <ValueList rows={rows} />
    </Disclosure>
  )
}
