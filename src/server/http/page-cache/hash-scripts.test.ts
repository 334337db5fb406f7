import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { pagePolicy } from '#lib/platform/http/page-policy.ts'
import { hashScripts, hashSource } from './hash-scripts.ts'

const NONCE = '3f1c2a9e-7b44-4d0a-9c55-0e6d8b21a7f3'
const policy = pagePolicy(NONCE, false, {})
const hashOfFile = async (path) => (path.startsWith('/_next/') ? hashSource(path) : undefined)
const hashed = (html) => hashScripts({ html, policy }, hashOfFile)
const inline = (code) => `<script nonce="${NONCE}">${code}</script>`
const sourcesIn = (page) => /script-src ([^;]*)/.exec(page.policy)[1].split(' ')

describe('a page that is put under hashes', () => {
  it('names its files and its inline scripts, and keeps the rest of its policy', async () => {
    const file = hashSource('/_next/a.js')
    const page = await hashed(
      `<link rel="stylesheet" href="/_next/a.css" nonce="${NONCE}"/>` +
        `<link rel="preload" as="script" nonce="${NONCE}" href="/_next/a.js"/>` +
        `<script src="/_next/a.js" nonce="${NONCE}" async=""></script>` +
        `${inline('one()')}${inline(`two("${NONCE}")`)}<p>Text</p>${inline('three("$&")')}`,
    )
    expect(page.html).toBe(
      '<link rel="stylesheet" href="/_next/a.css"/>' +
        `<link rel="preload" as="script" integrity="${file}" href="/_next/a.js"/>` +
        `<script src="/_next/a.js" integrity="${file}" async=""></script>` +
        '<script>one();two("")</script><p>Text</p><script>three("$&")</script>',
    )
    const named = [file, hashSource('one();two("")'), hashSource('three("$&")')]
    expect(page.policy).toBe(policy.replace(`'nonce-${NONCE}'`, `'${named.join("' '")}'`))
  })

  it('names no script that lacked the nonce', async () => {
    const slipped = fc.constantFrom(
      '<script>bad()</script>',
      '<script nonce="guess">bad()</script>',
      '<script src="/_next/bad.js"></script>',
      '<script src="/_next/bad.js" ',
      '<script>bad();',
      '<link rel="preload" as="script" href="/_next/bad.js" ',
      '</script>',
    )
    const around = fc.array(slipped, { maxLength: 4 }).map((parts) => parts.join(''))
    await fc.assert(
      fc.asyncProperty(around, around, async (before, after) => {
        const page = await hashed(before + inline('good()') + after)
        expect(sourcesIn(page)).toEqual([`'${hashSource('good()')}'`, "'strict-dynamic'"])
      }),
      { seed: 1, numRuns: 200 },
    )
  })

  it.each([
    ['a file that is not the build’s', `<script src="/other.js" nonce="${NONCE}"></script>`],
    ['an element of an unknown kind', `<script type="module" nonce="${NONCE}">go()</script>`],
    ['too many scripts', Array.from({ length: 60 }, (_one, at) => inline(`f(${at})`)).join('<br>')],
  ])('is given up for %s', async (_what, html) => expect(await hashed(html)).toBeUndefined())
})
