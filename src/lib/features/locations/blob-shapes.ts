import type { AtprotoDid } from '@atproto/did'
import pLimit from 'p-limit'
import { pause } from '#lib/index/pause.ts'
import type { BlobCopies } from '#lib/index/store/blob-copies.ts'
import { finishAfterResponse } from '#lib/platform/after-response.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import type { Log } from '#lib/platform/log.ts'
import type { Downloads } from './downloads.ts'
import type { LocationFormat } from './geo/read-shape.ts'
import type { PageBudget } from './page-budget.ts'
import { codeOf, problemOf } from './problem.ts'
import type { TaskOutcome, Task } from './worker/tasks.ts'

export interface ShapeBlob {
  did: AtprotoDid
  cid: string
  format: LocationFormat
}

export type ReadShape = TaskOutcome<Extract<Task, { kind: 'readShape' }>>

/** What reading a blob may cost. */
export interface Allowance {
  downloads: Downloads
  budget: PageBudget
}

/** The shapes that locations hold as blobs. Each is fetched and read once, and then kept by its CID. */
export interface BlobShapes {
  /** For a shape that is not kept, it asks the host only if `waits` says so, and otherwise gives `shapePending`. */
  load(
    blob: ShapeBlob,
    page: Allowance,
    waits: (did: AtprotoDid) => Promise<boolean>,
  ): Promise<ReadShape>
  /** Fetches it unless it is kept. */
  prepare(blob: ShapeBlob): Promise<void>
}

export interface BlobShapeDependencies {
  log: Log
  blobCopies: BlobCopies
}

/** A host that did not hand the blob over is asked again after this long. */
const RETRY_MS = 60_000
/** The page that asked has been sent by then, and does not compete with the fetch. */
const SOON_MS = 500
const IN_BACKGROUND = { atOnce: 2, waiting: 200 }

const fileOf = ({ did, cid }: ShapeBlob) => ({ did, name: cid })
/** The number changes with the way in which shapes are read, so that older copies are passed over. */
const formOf = ({ format }: ShapeBlob) =>
  `shape 1 ${JSON.stringify([format.locationType, format.srs]).slice(0, 1000)}`

export function createBlobShapes(
  { log, blobCopies }: BlobShapeDependencies,
  newAllowance: () => Allowance,
  stop: AbortSignal,
): BlobShapes {
  const queued = new Set<string>()
  const inTurn = pLimit(IN_BACKGROUND.atOnce)

  async function findKept(blob: ShapeBlob) {
    const copy = await unlessSlowOrDown(blobCopies.find(fileOf(blob), [formOf(blob)]))
    if (!copy) return { isDue: true }
    const outcome = JSON.parse(new TextDecoder().decode(copy.content)) as ReadShape
    const isHostsFault = 'code' in outcome && problemOf(outcome.code).status === 'unavailable'
    return { outcome, isDue: isHostsFault && copy.ageMs >= RETRY_MS }
  }

  async function fetchAndKeep(
    blob: ShapeBlob,
    holder: string | undefined,
    { downloads, budget }: Allowance,
  ) {
    const outcome: ReadShape = await downloads.blob(blob.did, blob.cid).then(
      (text) => budget.run({ kind: 'readShape', format: blob.format, text }),
      (error: unknown) => ({ code: codeOf(error) }),
    )
    // That this page ran out of time says nothing of the shape.
    if (holder && !('code' in outcome && outcome.code === 'notChecked')) {
      const content = Buffer.from(JSON.stringify(outcome))
      const copy = { form: formOf(blob), type: 'application/json', content }
      await unlessSlowOrDown(blobCopies.keep(fileOf(blob), holder, copy))
    }
    return outcome
  }

  async function prepare(blob: ShapeBlob): Promise<void> {
    if (stop.aborted || !(await findKept(blob)).isDue) return
    const holder = await blobCopies.findHolder(fileOf(blob))
    if (holder) await fetchAndKeep(blob, holder, newAllowance())
  }

  function prepareSoon(blob: ShapeBlob): void {
    const key = JSON.stringify(blob)
    if (queued.has(key) || queued.size >= IN_BACKGROUND.waiting) return
    queued.add(key)
    const preparing = pause(SOON_MS, stop)
      .then(() => inTurn(() => prepare(blob)))
      .catch((error: unknown) => stop.aborted || log.warn({ error }, 'shape not fetched'))
      .finally(() => queued.delete(key))
    finishAfterResponse(preparing)
  }

  return {
    prepare,
    async load(blob, page, waits) {
      const { outcome, isDue } = await findKept(blob)
      if (outcome && !isDue) return outcome
      // Without a record in the index to hold it, no later view would find it either.
      const holder = await unlessSlowOrDown(blobCopies.findHolder(fileOf(blob)))
      if (!holder || (await waits(blob.did))) return fetchAndKeep(blob, holder, page)
      prepareSoon(blob)
      return outcome ?? { code: 'shapePending' }
    },
  }
}
