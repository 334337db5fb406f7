import { useLocale, useTranslations } from 'next-intl'
import type { Config } from '#lib/platform/config/config.ts'
import { LANGUAGES, LOCALES } from '#lib/platform/i18n/locales.ts'

const ITEM = 'py-1 hover:text-ink'

export function Footer({ links }: Pick<Config, 'links'>) {
  const t = useTranslations('shell')
  const current = useLocale()
  return (
    <footer className="border-t border-line text-small text-muted">
      <div className="page-width flex flex-wrap items-center justify-between gap-x-6 gap-y-1 py-4">
        <div className="flex flex-wrap items-center gap-x-5">
          <span>{t('tagline')}</span>
          {(['terms', 'privacy', 'feedback'] as const).map(
            (name) =>
              links[name] && (
                <a key={name} href={links[name]} className={`${ITEM} underline underline-offset-2`}>
                  {t(name)}
                </a>
              ),
          )}
        </div>
        <form method="post" action="/api/locale" aria-label={t('language')} className="flex gap-4">
          {LOCALES.map((locale) => (
            <button
              key={locale}
              name="locale"
              value={locale}
              lang={locale}
              aria-current={locale === current}
              className={`${ITEM} cursor-pointer aria-[current=true]:font-semibold aria-[current=true]:text-ink`}
            >
              {LANGUAGES[locale]}
            </button>
          ))}
        </form>
      </div>
    </footer>
  )
}
