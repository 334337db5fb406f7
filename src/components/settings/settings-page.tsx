import { AtSign, MonitorSmartphone, UserRound, Wallet } from 'lucide-react'
import type { Metadata } from 'next'
import { useTranslations } from 'next-intl'
import { getTranslations } from 'next-intl/server'
import type { ReactNode } from 'react'
import type { Loaded } from '#server/page.ts'
import { LoadFailure } from '../shell/load-failure.tsx'
import { Notice } from '../ui/notice.tsx'

const SETTINGS_PAGES = {
  account: { path: '/settings', Icon: AtSign },
  profile: { path: '/settings/profile', Icon: UserRound, Wallet },
  wallet: { path: '/settings/wallet', Icon: Wallet },
  devices: { path: '/settings/sessions', Icon: MonitorSmartphone },
}

type Name = keyof typeof SETTINGS_PAGES

interface Props<Data> {
  name: Name
  lead: string
  loaded: Loaded<Data>
  children: (data: Data) => ReactNode
}

/** The frame of every settings page, with the failure in place of content that did not load. */
export function SettingsPage<Data>({ name, lead, loaded, children }: Props<Data>) {
  const t = useTranslations('settings')
  return (
    <div className="grid grid-cols-1 items-start gap-6 md:grid-cols-[12rem_minmax(0,1fr)] md:gap-10">
      <nav
        aria-label={t('navigation')}
        className="flex gap-1 overflow-x-auto max-md:-m-1 max-md:p-1 md:flex-col md:overflow-visible"
      >
        {Object.entries(SETTINGS_PAGES).map(([key, { path, Icon }]) => (
          <a
            key={key}
            href={path}
            aria-current={key === name ? 'page' : undefined}
            className="flex min-h-9 shrink-0 items-center gap-2 rounded-md px-3 font-medium text-muted hover:bg-sunken hover:text-ink aria-[current]:bg-accent-soft aria-[current]:text-accent"
          >
            <Icon className="size-4" />
            {t(`pages.${key as Name}`)}
          </a>
        ))}
      </nav>
      <div className="grid grid-cols-1 gap-5">
        <div className="grid gap-1">
          <h1 className="text-2xl font-semibold tracking-tight">{t(`pages.${name}`)}</h1>
          <p className="wrap-anywhere text-muted">{lead}</p>
        </div>
        <noscript>
          <Notice>{t('needsScripts')}</Notice>
        </noscript>
        {loaded.failure ? (
          <LoadFailure message={loaded.failure.message} path={SETTINGS_PAGES[name].path} />
        ) : (
          children(loaded.data)
        )}
      </div>
    </div>
  )
}

export async function settingsMetadata(name: Name): Promise<Metadata> {
  return { title: (await getTranslations('settings.pages'))(name) }
}
