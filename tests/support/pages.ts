import { sql } from 'kysely'
import { afterAll, beforeAll } from 'vitest'
import { openServices } from './services.ts'

export const recordPage = ({ uri }) => uri.replace('at://', '/records/')

/** What a reader sees of some HTML, with no tags. */
export const textOf = (html) =>
  html
    .replace(/<!-- -->/g, '')
    .replace(/<[^>]+>/g, ' ')
    .replace(/\s+/g, ' ')

export const mainOf = ({ text }) => textOf(/<main.*<\/main>/s.exec(text)[0])

/** The HTML of the section to which `#anchor` leads, or nothing. */
export const sectionOf = ({ text }, anchor) =>
  new RegExp(`<section id="${anchor}".*?</section>`, 's').exec(text)?.[0] ?? ''

/** The world's index, as `signet index` would reach it. A world runs no jobs unless a test asks. */
export function useIndex(world) {
  let opened
  beforeAll(async () => {
    opened = await openServices({ ...world.settings, LOG_LEVEL: 'silent' })
  })
  afterAll(() => opened.services.close())
  return {
    get services() {
      return opened.services
    },
    get deps() {
      return opened.deps
    },
    get db() {
      return opened.deps.db
    },
    rows: async (query, ...values) => (await sql(query, ...values).execute(opened.deps.db)).rows,

    /** Takes in what other apps have written to these repos, as a stream or the next check would. */
    async read(...accounts) {
      const { indexer } = opened.services
      for (const { did } of accounts) {
        await indexer.catchUp(did)
        await indexer.readNow(did, 'subject')
        // A pass that was under way may have begun before the write, and leaves another one due.
        await indexer.readNow(did, 'subject')
      }
    },
  }
}

let views = 0

/** Asks with a query of its own, so that the page is made anew and not taken from a cache. */
export const viewAnew = (browser, path) =>
  browser.get(`${path}${path.includes('?') ? '&' : '?'}view=${views++}`)
