import { getTranslations } from 'next-intl/server'
import {
  EmailSection,
  HandleSection,
  HostSection,
  PasswordSection,
} from '#components/account/settings/account-sections.tsx'
import { settingsMetadata, SettingsPage } from '#components/account/settings/settings-page.tsx'
import { Notice } from '#components/ui/notice.tsx'
import { attemptSignedIn, currentPage } from '#server/pages/page.ts'
import { currentViewer } from '#server/pages/viewer.ts'

export const generateMetadata = () => settingsMetadata('account')

export default async function AccountPage() {
  const { services } = await currentPage()
  const t = await getTranslations('account')
  const loaded = await attemptSignedIn('/settings', services.account.load)
  const viewer = await currentViewer()
  const lead =
    typeof viewer === 'object'
      ? t('signedInAs', { actor: viewer.actor, gender: viewer.gender ?? 'other' })
      : t('lead')

  return (
    <SettingsPage name="account" lead={lead} loaded={loaded}>
      {(account) => (
        <>
          {!account.active && <Notice>{t('inactive', { host: account.host })}</Notice>}
          <HandleSection account={account} />
          <EmailSection account={account} />
          <PasswordSection account={account} />
          <HostSection account={account} />
        </>
      )}
    </SettingsPage>
  )
}
