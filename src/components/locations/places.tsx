import { getMessages, getTranslations } from 'next-intl/server'
import { refIn, textIn, type Ref } from '#lib/core/encoding/values.ts'
import type { Place } from '#lib/features/locations/load-place.ts'
import { isOffProtocol } from '#lib/features/locations/reference.ts'
import { LOCATION } from '#lib/network/lexicons/collections.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { currentLoader, currentOutsideLoader } from '#server/pages/page-loader.ts'
import { RecordLink } from '../records/record-link.tsx'
import { Section } from '../ui/section.tsx'
import { VerdictLine } from '../ui/verdict.tsx'
import { ReferenceView } from './off-protocol.tsx'
import { ShapeMap, ShapeText } from './shape-view.tsx'

const MAX_PLACES = 30

/** The references to locations that a record holds, under either of the lexicons' two names. */
export function placesIn({ record }: FoundRecord): unknown[] {
  return [record.location, record.locations]
    .flat()
    .filter((value) => refIn(value) ?? isOffProtocol(value))
}

async function loadEntry(
  holder: FoundRecord,
  value: unknown,
): Promise<{ target?: Ref; name?: string; place?: Place }> {
  const outside = await currentOutsideLoader()
  if (isOffProtocol(value)) return { place: await outside.place(holder.did, value) }
  const target = refIn(value)
  const found = target ? (await (await currentLoader()).follow(target)).found : holder
  return {
    target,
    name: textIn(found?.record.name),
    place:
      found?.collection === LOCATION ? await outside.place(found.did, found.record) : undefined,
  }
}

/** A location itself, or the locations that a record refers to. A project's own are among those that it has `gathered`. */
export async function Places({ found, gathered }: { found: FoundRecord; gathered?: Ref[] }) {
  const own = found.collection === LOCATION ? [found.record] : placesIn(found)
  const all = gathered?.length ? [...own.filter(isOffProtocol), ...gathered] : own
  if (all.length === 0) return null
  const t = await getTranslations('records')
  const { refusals } = await getMessages()
  const entries = await Promise.all(
    all.slice(0, MAX_PLACES).map((value) => loadEntry(found, value)),
  )
  return (
    <Section title={t('place.title')}>
      <ShapeMap shapes={entries.map(({ name, place }) => ({ name, shape: place?.shape }))} />
      <ul className="grid grid-cols-1 gap-3">
        {entries.map(({ target, place }, at) => (
          <li key={at} className="grid grid-cols-1 gap-1">
            {target && <RecordLink target={target} />}
            {place?.shape && <ShapeText shape={place.shape} />}
            {place &&
              place.status !== 'shown' &&
              (place.reference?.status ?? 'valid') === 'valid' && (
                <VerdictLine
                  verdict={place.status === 'invalid' ? 'invalid' : 'unchecked'}
                  word={t('place.notShown')}
                  reason={refusals[place.code]}
                />
              )}
            {place?.reference && <ReferenceView reference={place.reference} />}
          </li>
        ))}
        {all.length > MAX_PLACES && (
          <li className="text-muted">{t('value.more', { count: all.length - MAX_PLACES })}</li>
        )}
      </ul>
    </Section>
  )
}
