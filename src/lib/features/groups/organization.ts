import type { AtprotoDid } from '@atproto/did'
import { z } from 'zod'
import { parseActor } from '#lib/core/identity/actor.ts'
import { LOCATION, ORGANIZATION } from '#lib/network/lexicons/collections.ts'
import type { RecordValue } from '#lib/network/lexicons/validator.ts'
import type { StoredRecord } from '#lib/network/repo/pager.ts'
import type { Freshness } from '#lib/platform/brief-cache.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import type { GroupDependencies } from './dependencies.ts'

export const PLAIN_DESCRIPTION = 'org.hypercerts.defs#descriptionString'

/** What pages show and edit of the organization record. */
export interface OrganizationFields {
  organizationType: string[]
  urls: { url: string; label?: string }[]
  /** As YYYY-MM-DD, or empty. */
  foundedDate: string
  location: string
  longDescription: string
  visibility: string
}

export interface Organization {
  cid: string | null
  record: RecordValue
  fields: OrganizationFields
  /** Whether the description is a document from another app, which plain text would replace. */
  hasRichDescription: boolean
}

const text = z.string().catch('')
/** The record is anyone's to write badly, and a field that breaks the lexicon shows as empty. */
const recordSchema = z.object({
  organizationType: z.array(z.string()).catch([]),
  urls: z.array(z.looseObject({ url: z.string(), label: z.string().optional() })).catch([]),
  foundedDate: z.iso.datetime({ offset: true }).catch(''),
  location: z.object({ uri: z.string() }).optional().catch(undefined),
  longDescription: z.object({ $type: z.string(), value: text }).optional().catch(undefined),
  visibility: text,
})
const placeSchema = z.object({
  name: text,
  location: z.object({ string: text }).catch({ string: '' }),
})

/** From the group's host, for its editors. */
export async function loadOrganization(
  { reader }: GroupDependencies,
  did: AtprotoDid,
  options?: Freshness,
): Promise<Organization> {
  const stored = await reader.getRecord({ did, collection: ORGANIZATION, rkey: 'self' }, options)
  return toOrganization(stored, async (at) => (await unlessSlowOrDown(reader.getRecord(at)))?.value)
}

type ReadPlace = (at: {
  did: AtprotoDid
  collection: string
  rkey: string
}) => Promise<RecordValue | undefined>

export async function toOrganization(
  stored: StoredRecord | undefined,
  readPlace: ReadPlace,
): Promise<Organization> {
  const record = stored?.value ?? {}
  const { longDescription, location, foundedDate, visibility, ...lists } =
    recordSchema.parse(record)
  const isPlain = longDescription?.$type === PLAIN_DESCRIPTION
  return {
    cid: stored?.cid ?? null,
    record,
    hasRichDescription: !!longDescription && !isPlain,
    fields: {
      ...lists,
      foundedDate: foundedDate.slice(0, 10),
      location: (location && (await nameOfPlace(readPlace, location.uri))) ?? '',
      longDescription: isPlain ? longDescription.value : '',
      visibility: visibility || 'public',
    },
  }
}

async function nameOfPlace(readPlace: ReadPlace, uri: string): Promise<string | undefined> {
  const [, repo = '', collection, rkey] = /^at:\/\/([^/]+)\/([^/]+)\/([^/]+)$/.exec(uri) ?? []
  const actor = parseActor(repo)
  if (!actor || !('did' in actor) || collection !== LOCATION || !rkey) return undefined
  const record = await readPlace({ did: actor.did, collection, rkey })
  const place = record && placeSchema.parse(record)
  return place && (place.name || place.location.string.slice(0, 200))
}
