import type { Metadata } from 'next'
import { getMessages, getTranslations } from 'next-intl/server'
import { NewGroupForm } from '#components/groups/new-group-form.tsx'
import { SignUpGuide } from '#components/groups/sign-up-guide.tsx'
import { PlainPage } from '#components/shell/plain-page.tsx'
import { attemptSignedIn, currentPage } from '#server/pages/page.ts'

export async function generateMetadata(): Promise<Metadata> {
  return { title: (await getTranslations('groups.create'))('title') }
}

export default async function NewGroupPage() {
  const { groups } = (await currentPage()).services
  const t = await getTranslations('groups.create')
  const messages = await getMessages()
  const { status, checking } = messages.account.handle.form
  const loaded = await attemptSignedIn('/groups/new', groups.checkSignUp)

  return (
    <PlainPage title={t('title')} lead={t('lead')} path="/groups/new" loaded={loaded}>
      {(signUp) =>
        signUp.obstacle ? (
          <SignUpGuide {...signUp} />
        ) : (
          <NewGroupForm
            labels={{ ...messages.groups.create.form, status, checking }}
            ending={signUp.ending}
          />
        )
      }
    </PlainPage>
  )
}
