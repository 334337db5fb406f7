import { globSync, readFileSync } from 'node:fs'
import { stripTypeScriptTypes } from 'node:module'
import nextTargets from 'next/dist/shared/lib/modern-browserslist-target.js'
import { expect, it } from 'vitest'
import { findNewerApis } from '../support/newer-apis.ts'
import { OLDEST_BROWSERS } from '../support/oldest-browsers.ts'

/** Methods of Zod and of the curve libraries that share a name with a newer API. */
const NAMESAKES = ['.union()', '.number()', '.when()', '.toHex()', '.fromHex()']

/**
 * What bundled packages use only after they have found it. The browser tests run without
 * these, but for `checkVisibility`, so they fail on a use that is not guarded.
 */
const GUARDED = {
  React: ['navigation', 'Navigator.connection', '.startViewTransition()'],
  'Next, which adds it': ['URL.canParse'],
  'jose, noble, atproto and atcute': ['Uint8Array.fromBase64', '.toBase64()', 'Uint8Array.fromHex'],
  'Zod, jose and fflate': ['Error.captureStackTrace'],
  Radix: ['.checkVisibility()'],
  Leaflet: ['TouchEvent'],
}

const read = (file) => readFileSync(file, 'utf8')
const usesIn = (files, toScript = (text) => text) =>
  files.flatMap((file) => findNewerApis(toScript(read(file))).map((use) => ({ file, ...use })))

it('the built scripts use nothing that one of the oldest browsers lacks', () => {
  // Only browsers without modules load Next's polyfills.
  const { polyfillFiles } = JSON.parse(read('.next/build-manifest.json'))
  const files = globSync('.next/static/**/*.js').filter(
    (file) => !polyfillFiles.some((polyfill) => file.endsWith(polyfill)),
  )
  const known = [...NAMESAKES, ...Object.values(GUARDED).flat()]
  const uses = usesIn(files)
  expect(uses.filter(({ api }) => !known.includes(api))).toEqual([])
  expect(known.filter((name) => !uses.some(({ api }) => api === name))).toEqual([])
})

it('nor does the library, of which the app bundles only a part', () => {
  const files = globSync('src/lib/core/**/*.ts').filter((file) => !file.endsWith('.test.ts'))
  expect(files.length).toBeGreaterThan(50)
  const uses = usesIn(files, stripTypeScriptTypes)
  expect(uses.filter(({ api }) => !NAMESAKES.includes(api))).toEqual([])
})

it.each([
  ['URL.parse(a)', 'URL.parse'],
  ['globalThis.Map.groupBy(a, b)', 'Map.groupBy'],
  ['const wait = Promise.withResolvers', 'Promise.withResolvers'],
  ['AbortSignal.any(a)', 'AbortSignal.any'],
  ['new Float16Array(1)', 'Float16Array'],
  ['requestIdleCallback(a)', 'requestIdleCallback'],
  ['a.values().map(b)', 'Iterator.map'],
  ['a.showPopover()', '.showPopover()'],
  ['a.isSubsetOf(b)', '.isSubsetOf()'],
  ['Object.values(a).map(b).toSorted(); new URL(a); structuredClone(a)', undefined],
])('the search of %s finds %s', (script, api) => {
  expect(findNewerApis(script).map((use) => use.api)).toEqual(api ? [api] : [])
})

it.each(['/[a--b]/v', '/(?i:a)/', '{ using a = b }'])(
  'the search refuses the syntax of %s',
  (script) => {
    expect(() => findNewerApis(script)).toThrow(SyntaxError)
  },
)

it('the oldest browsers are those that both Next and Tailwind build for, and the manual names them', () => {
  const next = Object.fromEntries(nextTargets.map((target) => target.split(' ')))
  // Tailwind does not export its targets. Each is a number, with one byte for each part.
  const tailwind = /targets:\{(.*?)\}/.exec(
    read('node_modules/@tailwindcss/node/dist/index.mjs'),
  )[1]
  const styled = new Function(`return {${tailwind}}`)()
  for (const browser of ['chrome', 'firefox', 'safari']) {
    const version = Number(`${styled[browser] >> 16}.${(styled[browser] >> 8) & 255}`)
    expect(Number(OLDEST_BROWSERS[browser])).toBe(Math.max(next[browser], version))
    expect(read('docs/browsers.md')).toMatch(
      new RegExp(`${browser}[^|]*\\| ${OLDEST_BROWSERS[browser]} `, 'i'),
    )
  }
})
