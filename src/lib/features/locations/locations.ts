import type { AtprotoDid } from '@atproto/did'
import { startWorker, type Worker } from '#lib/index/jobs/work.ts'
import type { RecordValue } from '#lib/network/lexicons/validator.ts'
import { noteGap } from '#lib/platform/gaps.ts'
import { createBlobShapes, type BlobShapeDependencies, type ShapeBlob } from './blob-shapes.ts'
import { createDownloads, type DownloadDependencies } from './downloads.ts'
import { loadPlace, type Place } from './load-place.ts'
import { fetchNewShapes } from './new-shapes.ts'
import { createPageBudget, createShapeMemory, PAGE_LIMITS } from './page-budget.ts'
import { createReferenceCache, type ReferenceCacheDependencies } from './reference-cache.ts'
import { loadReference, type LoadedReference } from './reference.ts'
import { createTaskWorker } from './worker/task-worker.ts'

export type LocationDependencies = DownloadDependencies &
  ReferenceCacheDependencies &
  BlobShapeDependencies

/** Reads for one page, under one budget. Past the page's allowance of lookups, each gives `undefined`. */
export interface LocationLoader {
  place(did: AtprotoDid, record: RecordValue): Promise<Place | undefined>
  reference(reference: RecordValue): Promise<LoadedReference | undefined>
}

/** Location records, and the off-protocol records that they and others refer to. */
export interface Locations {
  /** `waitsFor` says whether the page waits for an account's host, to get a shape that is not kept yet. */
  createLoader(waitsFor?: (did: AtprotoDid) => Promise<boolean>): LocationLoader
  /** Does nothing the second time. */
  startJobs(): void
  close(): Promise<void>
}

/** A stranger's record can name any number of other sites. */
const MAX_LOOKUPS = 40
const IDLE_MS = 1000

/** What one page had no time or room for, the next view tries again. */
function notingGap<Loaded extends Place | LoadedReference>(loaded: Loaded): Loaded {
  if ('code' in loaded && loaded.code === 'notChecked') noteGap()
  return loaded
}

export function createLocations(deps: LocationDependencies): Locations {
  const worker = createTaskWorker(deps.log)
  const cache = createReferenceCache(deps)
  const memory = createShapeMemory()
  const stopping = new AbortController()
  const newAllowance = () => ({
    downloads: createDownloads(deps),
    budget: createPageBudget(worker, PAGE_LIMITS, memory),
  })
  const shapes = createBlobShapes(deps, newAllowance, stopping.signal)
  let job: Worker | undefined
  return {
    createLoader(waitsFor = () => Promise.resolve(true)) {
      const allowance = newAllowance()
      const loadBlob = (blob: ShapeBlob) => shapes.load(blob, allowance, waitsFor)
      const page = { cache, loadBlob, ...allowance }
      let count = 0
      const isAllowed = () => count++ < MAX_LOOKUPS
      return {
        place: async (did, record) =>
          isAllowed() ? notingGap(await loadPlace(page, did, record)) : undefined,
        reference: async (reference) =>
          isAllowed() ? notingGap(await loadReference(page, reference)) : undefined,
      }
    },
    startJobs() {
      job ??= startWorker(fetchNewShapes(deps.db, shapes), IDLE_MS, deps.log, stopping.signal)
    },
    close() {
      stopping.abort()
      return worker.close()
    },
  }
}
