import { useTranslations } from 'next-intl'
import type { ReactNode } from 'react'
import type { SignUpClosed } from '#lib/features/groups/new-group.ts'
import { buttonClass } from '../ui/button.tsx'
import { ExternalLink } from '../ui/external-link.tsx'
import { Notice } from '../ui/notice.tsx'
import { ImportGroupForm } from './import-group-form.tsx'

/** Takes the place of the form when Signet cannot make the group's account. */
export function SignUpGuide({ obstacle, hostUrl }: SignUpClosed) {
  const t = useTranslations('groups.create.guide')
  const common = useTranslations('common')
  const { host } = new URL(hostUrl)
  const canSignUpThere = obstacle === 'phoneVerification' || obstacle === 'inviteCode'
  const retry = obstacle === 'hostDown' && (
    <a href="/groups/new" className={buttonClass()}>
      {common('tryAgain')}
    </a>
  )

  return (
    <>
      <Notice tone="warning" action={retry}>
        {t(`obstacles.${obstacle}`, { host })} {t('wayOut')}
      </Notice>
      <ol className="grid grid-cols-1 gap-5">
        <Step number={1} title={t('signUp.title')}>
          <p>{canSignUpThere ? t('signUp.there', { host }) : t('signUp.elsewhere')}</p>
          <p className="text-muted">{t('signUp.email')}</p>
          {canSignUpThere && (
            <p>
              <ExternalLink href={hostUrl}>{t('signUp.open', { host })}</ExternalLink>
            </p>
          )}
        </Step>
        <Step number={2} title={t('import.title')}>
          <p>{t('import.text')}</p>
          <ImportGroupForm />
        </Step>
      </ol>
    </>
  )
}

function Step({ number, title, children }: { number: number; title: string; children: ReactNode }) {
  return (
    <li className="card grid grid-cols-1 gap-3 p-4 wrap-anywhere sm:p-5">
      <h2 className="text-base font-semibold">
        {number}. {title}
      </h2>
      {children}
    </li>
  )
}
