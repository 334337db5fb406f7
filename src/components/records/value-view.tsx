import { isAtprotoDid } from '@atproto/did'
import { Paperclip } from 'lucide-react'
import { useLocale, useTranslations } from 'next-intl'
import type { ReactNode } from 'react'
import { isJsonObject } from '#lib/core/encoding/json.ts'
import { refIn } from '#lib/core/encoding/values.ts'
import { isOffProtocol } from '#lib/features/locations/reference.ts'
import { isRecordUri } from '#lib/features/profile/path.ts'
import { sizedPicturePath } from '#lib/features/profile/picture-paths.ts'
import { blobIn, blobPath, isPicture, type BlobRef } from '#lib/features/records/blobs.ts'
import { facetsFieldOf } from '#lib/features/records/edit/facets.ts'
import { defOf, type Def } from '#lib/network/lexicons/lexicons.ts'
import type { RecordValue } from '#lib/network/lexicons/validator.ts'
import { idAt } from '#lib/network/lexicons/walk.ts'
import { OffProtocolRecord } from '../locations/off-protocol.tsx'
import { Facts } from '../ui/facts.tsx'
import { formatSize } from '../ui/size.ts'
import { AccountName } from './account.tsx'
import { Day } from './day.tsx'
import { LEAFLET_DOCUMENT, LeafletDocument } from './leaflet-document.tsx'
import { RecordLink } from './record-link.tsx'
import { Prose, WebLink } from './rich-text.tsx'
import { useWords } from './words.ts'

const MAX_ITEMS = 100
const MAX_DEPTH = 5

interface Props {
  /** The repo that holds its blobs. */
  did: string
  value: unknown
  /** What its lexicon says, if there is one. The value itself decides most things, as it may be invalid. */
  def?: Def
  facets?: unknown
  depth?: number
}

/** Any value of any record. */
export function ValueView({ did, value, def, facets, depth = 0 }: Props): ReactNode {
  const t = useTranslations('records.value')
  if (typeof value === 'string') return <TextView text={value} def={def} facets={facets} />
  if (typeof value === 'boolean') return t(value ? 'yes' : 'no')
  if (typeof value === 'number') return value
  if (depth === MAX_DEPTH) return <span className="text-muted">{t('inJson')}</span>
  if (Array.isArray(value)) {
    return (
      <ul className="grid grid-cols-1 gap-2">
        {value.slice(0, MAX_ITEMS).map((item: unknown, at) => (
          <li key={at}>
            <ValueView
              did={did}
              value={item}
              def={def?.type === 'array' ? def.items : undefined}
              depth={depth + 1}
            />
          </li>
        ))}
        {value.length > MAX_ITEMS && (
          <li className="text-muted">{t('more', { count: value.length - MAX_ITEMS })}</li>
        )}
      </ul>
    )
  }
  if (!isJsonObject(value)) return null

  const [target, blob] = [refIn(value), blobIn(value)]
  if (target) return <RecordLink target={target} />
  if (blob) return <BlobView did={did} blob={blob} />
  if (value.$type === LEAFLET_DOCUMENT) return <LeafletDocument did={did} value={value} />
  if (isOffProtocol(value)) return <OffProtocolRecord reference={value} />
  return (
    <FieldsView did={did} id={(def && idAt(def, value)) ?? ''} value={value} depth={depth + 1} />
  )
}

export function shownFields(value: RecordValue, omit: string[] = []): string[] {
  const names = Object.keys(value).slice(0, 2 * MAX_ITEMS)
  const unseen = ['$type', ...omit, ...names.map((name) => facetsFieldOf(name, names))]
  return names.filter((name) => !unseen.includes(name))
}

interface FieldsProps extends Pick<Props, 'did' | 'depth'> {
  id: string
  value: RecordValue
  omit?: string[]
}

/** An object's fields in the lexicon's order, and then those that it does not know. */
export function FieldsView({ did, id, value, omit, depth = 0 }: FieldsProps): ReactNode {
  const words = useWords()
  const def = defOf(id)
  const known = new Map(Object.entries((def?.type === 'object' && def.properties) || {}))
  const all = Object.keys(value)
  const present = shownFields(value, omit)
  const names = [...new Set([...known.keys(), ...present])]
    .filter((name) => present.includes(name))
    .slice(0, MAX_ITEMS)
  const rows = names.map((name): [string, ReactNode] => [
    known.has(name) ? words.field(id, name) : name,
    <ValueView
      key={name}
      did={did}
      value={value[name]}
      def={known.get(name)}
      facets={value[facetsFieldOf(name, all) ?? '']}
      depth={depth}
    />,
  ])
  // Lexicons wrap single values in objects to put them in unions, which readers need not see.
  if (depth > 0 && def && rows.length === 1 && known.size <= 2) return rows[0]?.[1]
  return (
    <div className={depth > 0 ? 'border-l-2 border-line pl-3' : undefined}>
      <Facts rows={rows} />
    </div>
  )
}

function TextView({ text, def, facets }: { text: string; def: Def | undefined; facets: unknown }) {
  const words = useWords()
  const { format, knownValues } = def?.type === 'string' ? def : {}
  if (format === 'datetime') return <Day value={text} hasTime />
  if (knownValues?.includes(text)) return words.value(text)
  if (isAtprotoDid(text)) return <AccountName did={text} />
  if (isRecordUri(text)) return <RecordLink target={{ uri: text }} />
  return /^https?:\/\/\S+$/.test(text) ? (
    <WebLink href={text} />
  ) : (
    <Prose text={text} facets={facets} />
  )
}

function BlobView({ did, blob }: { did: string; blob: BlobRef }) {
  const t = useTranslations('records.value')
  const href = blobPath(did, blob.cid)
  const size = formatSize(blob.size, useLocale())
  return (
    <a href={href} className="link grid w-fit justify-items-start gap-1">
      {isPicture(blob) && (
        <img
          src={sizedPicturePath({ did, cid: blob.cid }, 'column')}
          alt=""
          loading="lazy"
          className="max-h-48 max-w-full rounded-md"
        />
      )}
      <span>
        <Paperclip className="mr-1 inline size-3.5" />
        {t('file', { type: blob.mimeType, size })}
      </span>
    </a>
  )
}
