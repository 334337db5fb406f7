import type { Metadata } from 'next'
import { getTranslations } from 'next-intl/server'
import { ImportGroupForm } from '#components/groups/import-group-form.tsx'
import { PlainPage } from '#components/shell/plain-page.tsx'
import { attemptSignedIn } from '#server/pages/page.ts'

export async function generateMetadata(): Promise<Metadata> {
  return { title: (await getTranslations('groups.import'))('title') }
}

export default async function ImportGroupPage() {
  const t = await getTranslations('groups.import')
  const loaded = await attemptSignedIn('/groups/import', () => Promise.resolve())
  return (
    <PlainPage title={t('title')} lead={t('lead')} path="/groups/import" loaded={loaded}>
      {() => (
        <div className="card p-4 sm:p-5">
          <ImportGroupForm />
        </div>
      )}
    </PlainPage>
  )
}
