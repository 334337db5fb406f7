import { getTranslations } from 'next-intl/server'
import { Places } from '#components/locations/places.tsx'
import { Pill } from '#components/ui/pill.tsx'
import { Section } from '#components/ui/section.tsx'
import { titleOf } from '#lib/features/records/title.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { currentLoader } from '#server/pages/page-loader.ts'
import { attempt, currentPage } from '#server/pages/page.ts'

const MAX_TOPICS = 40

/** The topics and the places of a project and of the claims that it holds. */
export async function Gathered({ found, uris }: { found: FoundRecord; uris: string[] }) {
  const t = await getTranslations('records')
  const { readModel } = (await currentPage()).services
  const loaded = await attempt(() => readModel.placesAndTopicsOf([found.uri, ...uris]))
  if (loaded.failure) return <Places found={found} />
  const { places, words, tags } = loaded.data

  const loader = await currentLoader()
  const followed = await Promise.all(tags.slice(0, MAX_TOPICS).map((tag) => loader.follow(tag)))
  const names = followed.flatMap(({ found: tag }) => (tag && titleOf(tag.record)) ?? [])
  const topics = [
    ...new Map([...words, ...names].map((name) => [name.toLowerCase(), name])).values(),
  ]
  const more = Math.max(0, topics.length - MAX_TOPICS) + tags.length - followed.length
  return (
    <>
      {topics.length > 0 && (
        <Section title={t('collection.topics')}>
          <ul className="flex flex-wrap items-center gap-2">
            {topics.slice(0, MAX_TOPICS).map((topic) => (
              <li key={topic} className="flex max-w-full *:max-w-full *:truncate">
                <Pill>
                  <bdi>{topic}</bdi>
                </Pill>
              </li>
            ))}
            {more > 0 && <li className="text-muted">{t('value.more', { count: more })}</li>}
          </ul>
        </Section>
      )}
      <Places found={found} gathered={places} />
    </>
  )
}
