import Negotiator from 'negotiator'

/** Each language under its own name for itself. */
export const LANGUAGES = { en: 'English', 'fr-CA': 'Français' } as const

export type Locale = keyof typeof LANGUAGES

export const LOCALES = Object.keys(LANGUAGES) as Locale[]

/** The cookie's language, else the best of Accept-Language, else English. */
export function chooseLocale(cookie: string | undefined, acceptLanguage: string | null): Locale {
  const chosen = LOCALES.find((locale) => locale === cookie)
  if (chosen) return chosen
  const wanted = new Negotiator({
    headers: { 'accept-language': acceptLanguage ?? '' },
  }).languages()
  // Regions are ignored: a reader of fr-FR is better served by fr-CA than by English.
  const matches = wanted.flatMap((tag) => LOCALES.filter((locale) => base(locale) === base(tag)))
  return matches[0] ?? 'en'
}

function base(tag: string): string {
  return tag.toLowerCase().replace(/-.*/, '')
}
