import { ChevronRight } from 'lucide-react'
import { useTranslations } from 'next-intl'
import type { Identity } from '#lib/platform/directory.ts'
import type { Profile } from '#lib/profile/load-profile.ts'
import { CERTIFIED_PROFILE } from '#lib/records/collections.ts'
import { ValueList } from '../ui/value-list.tsx'

/** What someone needs to fetch and check the profile without Signet. */
export function ProfileDetails({ identity, profile }: { identity: Identity; profile: Profile }) {
  const t = useTranslations('profile.details')
  const rows: [string, string][] = [
    [t('did'), identity.did],
    [t('host'), identity.pds],
  ]
  if (profile.cid) {
    rows.push(
      [t('uri'), `at://${identity.did}/${CERTIFIED_PROFILE}/self`],
      [t('cid'), profile.cid],
      [t('json'), JSON.stringify(profile.record, null, 2)],
    )
  }
  return (
    <details className="card group">
      <summary className="flex cursor-pointer list-none items-center gap-1.5 rounded-lg px-4 py-3 font-medium sm:px-6">
        <ChevronRight className="size-4 text-muted transition-transform group-open:rotate-90" />
        {t('title')}
      </summary>
      <div className="border-t border-line px-4 py-3 sm:px-6">
        <ValueList rows={rows} />
      </div>
    </details>
  )
}
