import { isLiteralElement, isPoundElement, parse } from '@formatjs/icu-messageformat-parser'
import { expect, it } from 'vitest'
import { CATALOGS, translatorFor } from './catalogs.ts'
import { chooseLocale } from './locales.ts'

function flatten(messages, prefix = '') {
  return Object.entries(messages).flatMap(([key, value]) =>
    typeof value === 'string' ? [[prefix + key, value]] : flatten(value, `${prefix}${key}.`),
  )
}

function argumentsOf(elements) {
  return elements.flatMap((element) => {
    if (isLiteralElement(element) || isPoundElement(element)) return []
    const inner =
      element.children ?? Object.values(element.options ?? {}).flatMap(({ value }) => value)
    return [element.value, ...argumentsOf(inner)]
  })
}

const [en, fr] = [CATALOGS.en, CATALOGS['fr-CA']].map((messages) => new Map(flatten(messages)))

it('has the same keys in both languages, and no empty message', () => {
  expect([...fr.keys()].sort()).toEqual([...en.keys()].sort())
  expect([...en, ...fr].filter(([, message]) => !message.trim())).toEqual([])
})

it('uses the same arguments in both, apart from the gender that French needs more often', () => {
  const named = (message) =>
    [...new Set(argumentsOf(parse(message)))].filter((name) => name !== 'gender').sort()
  for (const [key, message] of en) expect(named(fr.get(key)), key).toEqual(named(message))
})

it('has no ICU syntax in the strings that reach the browser unformatted', () => {
  const asIs = [...en, ...fr].filter(([key]) =>
    /^(common|account\.emailedCode)\.|\.form\./.test(key),
  )
  expect(asIs.length).toBeGreaterThan(100)
  expect(asIs.filter(([, message]) => /[{<]/.test(message))).toEqual([])
})

it('follows the plural and gender rules of each language', () => {
  const [english, french] = [translatorFor('en'), translatorFor('fr-CA')]
  expect([0, 1, 2].map((count) => english('devices.count', { count }))).toEqual([
    '0 devices',
    '1 device',
    '2 devices',
  ])
  expect([0, 1, 2].map((count) => french('devices.count', { count }))).toEqual([
    '0 appareil',
    '1 appareil',
    '2 appareils',
  ])
  expect(
    ['feminine', 'masculine', 'other'].map((gender) =>
      french('profile.joined', { gender, month: 'mai' }),
    ),
  ).toEqual(['Inscrite en mai', 'Inscrit en mai', 'Membre depuis mai'])
})

it.each([
  ['fr-CA', 'en', 'fr-CA'],
  ['tlh', 'fr', 'fr-CA'],
  [undefined, 'en;q=0.4, FR-be;q=0.9', 'fr-CA'],
  [undefined, 'fr;q=0, en-GB', 'en'],
  [undefined, ';;,q=', 'en'],
  [undefined, null, 'en'],
])('chooses from the cookie %j and Accept-Language %j', (cookie, accepted, locale) => {
  expect(chooseLocale(cookie, accepted)).toBe(locale)
})
