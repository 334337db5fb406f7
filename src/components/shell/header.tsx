import { Settings } from 'lucide-react'
import { useTranslations } from 'next-intl'
import { profilePath } from '#lib/profile/path.ts'
import type { Viewer } from '#server/viewer.ts'
import { Avatar } from '../ui/avatar.tsx'
import { buttonClass } from '../ui/button.tsx'
import { SignOutButton } from './sign-out-button.tsx'

export function Header({ viewer }: { viewer: Viewer | 'nobody' | 'unknown' }) {
  const t = useTranslations('shell')
  return (
    <header className="border-b border-line bg-surface">
      <a href="#content" className="card absolute -top-20 left-2 z-10 px-3 py-2 focus:top-2">
        {t('skip')}
      </a>
      <div className="page-width flex h-14 items-center justify-between gap-4">
        <a
          href="/"
          className="flex shrink-0 items-center gap-2 text-base font-semibold tracking-tight"
        >
          <img src="/icon.svg" alt="" width={24} height={24} />
          Signet
        </a>
        <nav aria-label={t('navigation')} className="flex min-w-0 items-center gap-1">
          {typeof viewer === 'object' && <ViewerLink viewer={viewer} />}
          {viewer === 'nobody' ? (
            <a href="/sign-in" className={buttonClass()}>
              {t('signIn')}
            </a>
          ) : (
            <>
              <a href="/settings" className={`${buttonClass('quiet')} max-sm:px-2.5`}>
                <Settings className="size-4" />
                <span className="max-sm:sr-only">{t('settings')}</span>
              </a>
              <SignOutButton label={t('signOut')} />
            </>
          )}
        </nav>
      </div>
    </header>
  )
}

function ViewerLink({ viewer: { actor, profile } }: { viewer: Viewer }) {
  const name = profile?.displayName ?? actor
  return (
    <a
      href={profilePath(actor)}
      className="flex min-h-9 min-w-0 items-center gap-2 rounded-md px-2 font-medium hover:bg-sunken"
    >
      <Avatar src={profile?.avatar} name={name} className="size-6 text-xs" />
      <bdi className="max-w-48 truncate">{name}</bdi>
    </a>
  )
}
