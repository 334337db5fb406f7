import { useTranslations } from 'next-intl'
import type { ReactNode } from 'react'
import { textIn } from '#lib/core/encoding/values.ts'
import { BADGE, EVALUATION } from '#lib/network/lexicons/collections.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { StatusOf } from '../backing/status.tsx'
import { Avatar } from '../ui/avatar.tsx'
import { Banner } from '../ui/banner.tsx'
import { Pill } from '../ui/pill.tsx'
import { AccountName } from './account.tsx'
import { Day } from './day.tsx'
import { figureOf } from './figure.ts'
import { picturePath } from './paths.ts'
import { Prose } from './rich-text.tsx'
import { BadgeIcon } from './views/badge-icon.tsx'
import { useWords } from './words.ts'

const NAMES = ['title', 'name', 'displayName', 'rightsName', 'metric']

/** The field that names a record, if it has one. */
const nameFieldOf = ({ record }: FoundRecord) => NAMES.find((name) => textIn(record[name]))

const leadFieldOf = ({ collection }: FoundRecord) =>
  collection === EVALUATION ? 'summary' : 'shortDescription'

/** The fields that the header shows, and the rest of the page leaves out. */
export function headerFields(found: FoundRecord): string[] {
  const pictures = (['image', 'avatar', 'banner'] as const).filter((name) =>
    picturePath(found, name),
  )
  const texts = [leadFieldOf(found), 'createdAt'].filter((name) => textIn(found.record[name]))
  return [nameFieldOf(found) ?? [], ...pictures, ...texts].flat()
}

export function RecordHeader({ found, children }: { found: FoundRecord; children?: ReactNode }) {
  const t = useTranslations('records.page')
  const { did, collection, record } = found
  const type = useWords().type(collection)
  const name = textIn(record[nameFieldOf(found) ?? ''])
  const [lead, figure] = [leadFieldOf(found), figureOf(found)]
  const [banner, avatar] = [
    picturePath(found, 'banner') ?? picturePath(found, 'image'),
    picturePath(found, 'avatar'),
  ]
  return (
    <article className="card overflow-hidden">
      {banner && <Banner src={banner} />}
      <div className="grid grid-cols-1 gap-3 p-4 sm:p-5">
        <div className="flex items-center gap-4">
          {avatar && <Avatar isLarge src={avatar} name="" className="size-16" />}
          {collection === BADGE && <BadgeIcon definition={found} className="size-16" />}
          <div className="grid min-w-0 grid-cols-1 justify-items-start gap-1.5">
            {name && <Pill tone="accent">{type}</Pill>}
            <h1 className="max-w-full overflow-hidden text-2xl font-semibold tracking-tight wrap-anywhere">
              <bdi>{name ?? type}</bdi>
            </h1>
            <p className="text-muted">
              {t('by')} <AccountName did={did} />
              {textIn(record.createdAt) && ' · '}
              <Day value={record.createdAt} />
            </p>
          </div>
        </div>
        {figure && (
          <p className="text-xl font-semibold wrap-anywhere text-accent tabular-nums">
            <bdi>{figure}</bdi>
          </p>
        )}
        <StatusOf found={found} />
        <Prose text={record[lead]} facets={record[`${lead}Facets`]} className="text-base" />
        <div className="flex flex-wrap gap-2 empty:hidden">{children}</div>
      </div>
    </article>
  )
}
