import { afterAll, beforeAll } from 'vitest'
import { createdAt } from './records.ts'
import { Visitor } from './visitor.ts'

/** A second process of the world's deployment, for one test file. */
export function useReplica(world, settings = {}) {
  const stack = new AsyncDisposableStack()
  let app
  beforeAll(async () => void (app = await world.startReplica(stack, settings)))
  afterAll(() => stack.disposeAsync())
  return { visitor: () => new Visitor(app) }
}

/** Writes through Signet, which puts the record in the index at once. */
export async function saveThrough({ browser, did }, record, rkey = undefined) {
  const input = { repo: did, collection: record.$type, rkey, record: { createdAt, ...record } }
  const nsid = `com.atproto.repo.${rkey ? 'putRecord' : 'createRecord'}`
  const { status, body, text } = await browser.procedure(nsid, input)
  if (status !== 200) throw new Error(text)
  return { uri: body.uri, cid: body.cid }
}

export function deleteThrough({ browser, did }, { uri }) {
  const [collection, rkey] = uri.split('/').slice(3)
  return browser.procedure('com.atproto.repo.deleteRecord', { repo: did, collection, rkey })
}
