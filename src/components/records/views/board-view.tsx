import { getTranslations } from 'next-intl/server'
import { objectIn, textIn } from '#lib/core/encoding/values.ts'
import { loadBoard, type Tile } from '#lib/features/records/read/board.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { currentLoader } from '#server/pages/page-loader.ts'
import { Rows } from '../../ui/rows.tsx'
import { Section } from '../../ui/section.tsx'
import { storedPicturePath } from '../paths.ts'
import { ContributorRow } from './contributors.tsx'
import { Share } from './share.tsx'

/** Anything else could carry more CSS than a colour. */
const colourIn = (value: unknown) => /^#[\da-f]{3,8}$/i.exec(textIn(value) ?? '')?.[0]

export async function BoardView({ found }: { found: FoundRecord }) {
  const t = await getTranslations('records.board')
  const { aspect, tiles } = await loadBoard(await currentLoader(), found)
  const config = objectIn(found.record.config)
  const backdrop = storedPicturePath(found.did, config.backgroundImage)
  const opacity =
    typeof config.backgroundOpacity === 'number' ? config.backgroundOpacity / 100 : 0.5
  return (
    <Section title={t('title')} description={t(tiles.length > 0 ? 'about' : 'empty')}>
      {tiles.length > 0 && (
        <>
          {/* The list below says the same in words. */}
          <div
            aria-hidden
            className="relative overflow-hidden rounded-md border border-surface bg-accent-soft"
            style={{
              aspectRatio: aspect,
              backgroundColor: colourIn(config.backgroundColor),
              borderColor: colourIn(config.borderColor),
            }}
          >
            {backdrop && (
              <img
                src={backdrop}
                alt=""
                style={{ opacity }}
                className={`absolute size-full object-cover ${config.backgroundGrayscale ? 'grayscale' : ''}`}
              />
            )}
            {tiles.map((tile) => (
              <TileView key={tile.contributor.id} tile={tile} config={config} />
            ))}
          </div>
          <Rows>
            {tiles.map(({ contributor }) => (
              <ContributorRow key={contributor.id} contributor={contributor} />
            ))}
          </Rows>
        </>
      )}
    </Section>
  )
}

function TileView({
  tile: { box, name, pictures, avatar, contributor },
  config,
}: {
  tile: Tile
  config: Record<string, unknown>
}) {
  const src =
    pictures.map(({ did, image }) => storedPicturePath(did, image, 'portrait')).find(Boolean) ??
    avatar
  const place = Object.fromEntries(
    Object.entries(box).map(([side, percent]) => [side, `${percent}%`]),
  )
  return (
    <div
      data-tile
      title={name}
      style={place}
      className="@container-[size] absolute flex flex-col items-center justify-center gap-1.5 overflow-hidden border border-inherit p-1"
    >
      {src && (
        <img
          src={src}
          alt=""
          className={`size-[45cqmin] object-cover ${config.imageShape === 'square' ? 'rounded-md' : 'rounded-full'} ${config.grayscaleImages ? 'grayscale' : ''}`}
        />
      )}
      <span className="flex max-w-full gap-1.5 rounded-full bg-surface px-2 py-0.5 text-small font-medium @max-[5rem]:hidden">
        <bdi className="truncate">{name}</bdi>
        <span className="flex @max-[7rem]:hidden">
          <Share share={contributor.share} />
        </span>
      </span>
    </div>
  )
}
