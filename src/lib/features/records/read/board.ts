import { hierarchy, treemap } from 'd3-hierarchy'
import { listIn, objectIn, refIn, textIn } from '#lib/core/encoding/values.ts'
import { BOARD_PROFILE } from '#lib/network/lexicons/collections.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { weighContributors, type Contributor } from './contributors.ts'
import type { PageLoader } from './page-loader.ts'

export interface Tile {
  contributor: Contributor
  name: string
  /** The image field of a record, with the repo that holds it. */
  pictures: { did: string; image: unknown }[]
  avatar?: string
  /** In percent of the board. Its area is the contributor's share. */
  box: { left: number; top: number; width: number; height: number }
}

const MAX_TILES = 100
const ASPECTS = new Map<unknown, number>([
  ['4:3', 4 / 3],
  ['1:1', 1],
])

function layOut(shares: number[], aspect: number): Tile['box'][] {
  type Node = { share?: number; children?: Node[] }
  const root = hierarchy<Node>({ children: shares.map((share) => ({ share })) }).sum(
    ({ share = 0 }) => share,
  )
  const laid = treemap<Node>().size([100 * aspect, 100])(root)
  return (laid.children ?? []).map(({ x0, x1, y0, y1 }) => ({
    left: x0 / aspect,
    top: y0,
    width: (x1 - x0) / aspect,
    height: y1 - y0,
  }))
}

export async function loadBoard(
  loader: PageLoader,
  board: FoundRecord,
): Promise<{ aspect: number; tiles: Tile[] }> {
  const ref = refIn(board.record.subject)
  const subject = ref && (await loader.follow(ref)).found
  const contributors = subject ? (await weighContributors(loader, subject)).slice(0, MAX_TILES) : []
  const aspect = ASPECTS.get(objectIn(board.record.config).aspectRatio) ?? 16 / 9
  const configs = listIn(board.record.contributorConfigs).map(objectIn)

  async function toTile(contributor: Contributor, box: Tile['box']): Promise<Tile> {
    const { id, did, source } = contributor
    const config =
      configs.find(
        ({ contributor: named }) =>
          objectIn(named).identity === id || (source && refIn(named)?.uri === source.uri),
      ) ?? {}
    const [person, profile] = did
      ? await Promise.all([
          loader.person(did),
          loader.follow({ uri: `at://${did}/${BOARD_PROFILE}/self` }),
        ])
      : []
    // People say how they appear, unless the board's author overrides that.
    const looks = [
      { did: did ?? '', fields: profile?.found?.record ?? {} },
      { did: board.did, fields: config },
    ]
    if (config.override === true) looks.reverse()
    const name =
      looks.map(({ fields }) => textIn(fields.displayName)).find(Boolean) ??
      contributor.name ??
      person?.displayName ??
      person?.actor ??
      id
    return {
      contributor,
      name,
      box,
      avatar: person?.avatar,
      pictures: looks.map(({ did: repo, fields }) => ({ did: repo, image: fields.image })),
    }
  }

  const boxes = layOut(
    contributors.map(({ share }) => share),
    aspect,
  )
  return {
    aspect,
    tiles: await Promise.all(
      contributors.flatMap((contributor, at) => (boxes[at] ? toTile(contributor, boxes[at]) : [])),
    ),
  }
}
