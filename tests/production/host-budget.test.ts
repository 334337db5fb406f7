import pLimit from 'p-limit'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { outcome } from '../support/groups.ts'
import { FOLLOW, storedRecords, writeFollow } from '../support/records.ts'
import { BUSY_PDS_URL } from './rig/network.ts'
import { newAccount, signedIn, visitor } from './rig/people.ts'
import { startNginx } from './rig/proxies.ts'

/** What the reference PDS allows one address in five minutes. */
const ALLOWANCE = 3000
const AT_ONCE = 10
const HELD_BACK = '429 HostBudgetSpent'

const stack = new AsyncDisposableStack()
beforeAll(async () => void (await startNginx(stack)))
afterAll(() => stack.disposeAsync())

/** By the PDS's own count. This process calls it from the same address as Signet does. */
async function allowanceLeft() {
  const { headers } = await fetch(`${BUSY_PDS_URL}/xrpc/com.atproto.server.describeServer`)
  expect(Number(headers.get('ratelimit-limit'))).toBe(ALLOWANCE)
  return Number(headers.get('ratelimit-remaining'))
}

const readFollows = (browser, repo) =>
  browser.query('com.atproto.repo.listRecords', { repo, collection: FOLLOW })

it('keeps a PDS open to others while one person asks for all that it allows', async () => {
  const [greedy, other] = [await signedIn(BUSY_PDS_URL), await newAccount(BUSY_PDS_URL)]
  async function signInAndWrite() {
    const browser = await visitor().signIn(other.handle)
    return outcome(await writeFollow({ ...other, browser }))
  }

  const flood = pLimit(AT_ONCE).map(Array(ALLOWANCE).keys(), async () =>
    outcome(await readFollows(greedy.browser, greedy.did)),
  )
  const [outcomes, during] = await Promise.all([flood, signInAndWrite()])
  const [after, left] = [await signInAndWrite(), await allowanceLeft()]
  const answered = outcomes.filter((one) => one === 200).length
  console.log(`Of ${ALLOWANCE} reads, ${answered} were answered. The PDS had ${left} calls left.`)

  expect([during, after]).toEqual([200, 200])
  expect(await storedRecords(other, FOLLOW)).toHaveLength(2)
  expect(outcome(await readFollows(visitor(), other.did))).toBe(200)
  expect(outcome(await writeFollow(greedy))).toBe(200)
  expect(new Set(outcomes)).toEqual(new Set([200, HELD_BACK]))
  expect(answered).toBeGreaterThan(ALLOWANCE / 3)
  expect(left).toBeGreaterThan(ALLOWANCE / 2)
})
