import { Settings } from 'lucide-react'
import { useTranslations } from 'next-intl'
import type { Viewer } from '#server/viewer.ts'
import { buttonClass } from '../ui/button.tsx'
import { ActingSwitcher } from './acting-switcher.tsx'
import { NotificationsLink } from './notifications-link.tsx'
import { SignOutButton } from './sign-out-button.tsx'

const PUBLIC_SECTIONS = ['explore', 'verify', 'tools'] as const
const SIGNED_IN_SECTIONS = ['records', 'groups', 'files'] as const

export function Header({ viewer }: { viewer: Viewer | 'nobody' | 'unknown' }) {
  const t = useTranslations('shell')
  const sections = [...(viewer === 'nobody' ? [] : SIGNED_IN_SECTIONS), ...PUBLIC_SECTIONS]
  return (
    <header className="border-b border-line bg-surface">
      <a href="#content" className="card absolute -top-20 left-2 z-10 px-3 py-2 focus:top-2">
        {t('skip')}
      </a>
      <div className="page-width grid grid-cols-[auto_minmax(0,1fr)] items-center gap-x-4 lg:grid-cols-[auto_auto_minmax(0,1fr)]">
        <a href="/" className="flex h-14 items-center gap-2 text-base font-semibold tracking-tight">
          <img src="/icon.svg" alt="" width={24} height={24} />
          Signet
        </a>
        <nav
          aria-label={t('navigation')}
          className="flex flex-wrap max-lg:order-last max-lg:col-span-2 max-lg:-mx-2.5 max-lg:pb-1.5 max-sm:-mx-1 max-sm:*:max-w-24 max-sm:*:grow"
        >
          {sections.map((name) => (
            <a
              key={name}
              href={`/${name}`}
              className={`${buttonClass('quiet')} px-2.5! max-sm:px-1! max-sm:text-[0.8125rem]`}
            >
              {t(`sections.${name}`)}
            </a>
          ))}
        </nav>
        <nav aria-label={t('account')} className="flex min-w-0 items-center justify-end gap-1">
          {typeof viewer === 'object' && <ActingSwitcher viewer={viewer} />}
          {typeof viewer === 'object' && <NotificationsLink unread={viewer.unread} />}
          {viewer === 'nobody' ? (
            <a href="/sign-in" className={buttonClass()}>
              {t('signIn')}
            </a>
          ) : (
            <>
              <a
                href="/settings"
                title={t('settings')}
                className={`${buttonClass('quiet')} px-2.5!`}
              >
                <Settings className="size-4" />
                <span className="sr-only">{t('settings')}</span>
              </a>
              <SignOutButton label={t('signOut')} />
            </>
          )}
        </nav>
      </div>
    </header>
  )
}
