import { getMessages, getTranslations } from 'next-intl/server'
import { ProfileForm } from '#components/profile-editor/profile-form.tsx'
import { toStoredProfile } from '#components/profile-editor/stored-profile.ts'
import { settingsMetadata, SettingsPage } from '#components/settings/settings-page.tsx'
import { Notice } from '#components/ui/notice.tsx'
import { loadProfile } from '#lib/profile/load-profile.ts'
import { attemptSignedIn, currentPage } from '#server/page.ts'

export const generateMetadata = () => settingsMetadata('profile')

export default async function ProfileEditorPage() {
  const { services } = await currentPage()
  const t = await getTranslations('profileEditor')
  const labels = (await getMessages()).profileEditor.form
  const loaded = await attemptSignedIn('/settings/profile', (session) =>
    Promise.all([loadProfile(services, session.did, { fresh: true }), session.handle()]),
  )

  return (
    <SettingsPage name="profile" lead={t('lead')} loaded={loaded}>
      {([profile, handle]) => (
        <>
          {profile.source === 'bluesky' && <Notice>{t('fromBluesky')}</Notice>}
          <ProfileForm labels={labels} stored={toStoredProfile(profile, handle)} />
        </>
      )}
    </SettingsPage>
  )
}
