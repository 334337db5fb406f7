import type { AtprotoDid } from '@atproto/did'
import pLimit from 'p-limit'
import type { Session } from '#lib/auth/session.ts'
import { WIDTHS } from '#lib/features/profile/picture-paths.ts'
import type { BlobCopies, BlobCopy } from '#lib/index/store/blob-copies.ts'
import { unlessSlowOrDown, withDeadline } from '#lib/platform/deadline.ts'
import { describeError, isExpected, SignetError } from '#lib/platform/errors.ts'
import type { Audience } from '#lib/platform/http/serve-blob.ts'
import { readOriginal } from './original.ts'
import { scalePicture } from './scale.ts'
import {
  findBlobSource,
  findLinkedSource,
  type Source,
  type SourceDependencies,
} from './sources.ts'

export type PictureDependencies = SourceDependencies & { blobCopies: BlobCopies }

export type PictureRequest = { width: number } & (
  { did: AtprotoDid; cid: string } | { uri: string; field: string }
)

export interface Picture extends Pick<BlobCopy, 'type' | 'content'> {
  audience: Audience
}

/** The pictures on pages, each at the width that its place needs. */
export interface Pictures {
  /** `admit` is called only if a host may have to be asked, perhaps twice. It gives whoever is signed in. */
  get(wanted: PictureRequest, admit: () => Promise<Session | undefined>): Promise<Picture>
}

/** How long a copy of a picture behind a URL serves before its source is asked again. */
const LINKED_MS = 60 * 60_000
/** A page's pictures all come at once, and each original is held whole until it is scaled. */
const AT_ONCE = { fetched: 16, ofOneAccount: 4, scaled: 2, waiting: 500 }

const WAIT_MS = 1000

const formOf = (width: number) => `picture ${width}`

/** The width itself, and then those that can stand in for it. A square cannot for one that keeps its shape. */
function formsFor(width: number): string[] {
  const others = Object.values(WIDTHS).filter(
    (other) => other !== width && (width <= WIDTHS.portrait || other > WIDTHS.portrait),
  )
  return [width, ...others].map(formOf)
}

const isOutage = (error: unknown) => isExpected(error) && describeError(error, 'en').status >= 429

export function createPictures(deps: PictureDependencies): Pictures {
  const { blobCopies } = deps
  const making = new Map<string, Promise<Picture>>()
  const [fetching, scaling] = [pLimit(AT_ONCE.fetched), pLimit(AT_ONCE.scaled)]
  const turns = new Map<string, { inTurn: ReturnType<typeof pLimit>; waiting: number }>()

  /** One account with a host that hangs holds up only its own pictures. */
  async function inTurnOf<T>(owner: string, work: () => Promise<T>): Promise<T> {
    const turn = turns.get(owner) ?? { inTurn: pLimit(AT_ONCE.ofOneAccount), waiting: 0 }
    turns.set(owner, turn)
    turn.waiting++
    try {
      return await turn.inTurn(() => fetching(work))
    } finally {
      if (--turn.waiting === 0) turns.delete(owner)
    }
  }

  async function make(
    source: Source,
    width: number,
    viewer: Session | undefined,
  ): Promise<Picture> {
    const { audience, blob } = await source.open(viewer)
    const original = await readOriginal(blob, source.cid)
    const scaled = await scaling(() => scalePicture(original, width))
    const { file } = source
    if (file && audience === 'public') {
      const keeping = blobCopies.findHolder(file).then(async (holder) => {
        if (holder) await blobCopies.keep(file, holder, { ...scaled, form: formOf(width) })
      })
      await unlessSlowOrDown(keeping)
    }
    return { ...scaled, audience }
  }

  /** Those who ask at once share the work, if the same rules apply to them. */
  function makeOnce(wanted: PictureRequest, source: Source, viewer: Session | undefined) {
    const key = JSON.stringify([wanted, source.file, viewer?.did])
    const started = making.get(key)
    if (started) return started
    if (making.size >= AT_ONCE.waiting) throw new SignetError('PictureBusy')
    const owner = 'did' in wanted ? wanted.did : (wanted.uri.split('/')[2] ?? '')
    const made = inTurnOf(owner, () => make(source, wanted.width, viewer))
    making.set(key, made)
    return made.finally(() => making.delete(key))
  }

  /** Without a copy, the account may be one that the index has to read first, and that takes a lookup. */
  async function find(wanted: PictureRequest, admit: () => Promise<unknown>) {
    const forms = formsFor(wanted.width)
    if ('cid' in wanted) {
      const copy = await blobCopies.find({ did: wanted.did, name: wanted.cid }, forms)
      if (!copy) await admit()
      const source = await findBlobSource(deps, wanted)
      return { source, copy: source.file && copy }
    }
    if (!(await blobCopies.isHolder(wanted.uri))) await admit()
    const source = await findLinkedSource(deps, wanted)
    return { source, copy: source.file && (await blobCopies.find(source.file, forms)) }
  }

  return {
    async get(wanted, admit) {
      const { source, copy } = await find(wanted, admit)
      const isFresh =
        copy?.form === formOf(wanted.width) && (!!source.cid || copy.ageMs < LINKED_MS)
      if (copy && isFresh) return { ...copy, audience: 'public' }
      try {
        const picture = makeOnce(wanted, source, await admit())
        // With a copy to fall back on, nobody waits for a host that hangs.
        return await (copy
          ? withDeadline(picture, WAIT_MS, () => new SignetError('PictureBusy'))
          : picture)
      } catch (error) {
        if (copy && isOutage(error)) return { ...copy, audience: 'public' }
        throw error
      }
    },
  }
}
