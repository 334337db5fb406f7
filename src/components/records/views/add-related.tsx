import { Plus } from 'lucide-react'
import { useTranslations } from 'next-intl'
import { buttonClass } from '#components/ui/button.tsx'
import { Section } from '#components/ui/section.tsx'
import { newRecordPath } from '../paths.ts'
import { useWords } from '../words.ts'

/** For someone who is signed in: the kinds of record that can be written about this one. */
export function AddRelated({ uri, collections }: { uri: string; collections: string[] }) {
  const t = useTranslations('records.related')
  const words = useWords()
  return (
    <Section title={t('title')}>
      <div className="flex flex-wrap gap-2">
        {collections.map((collection) => (
          <a
            key={collection}
            href={newRecordPath(collection, uri)}
            aria-label={t('add', { type: words.type(collection) })}
            className={buttonClass()}
          >
            <Plus className="size-4" />
            {words.type(collection)}
          </a>
        ))}
      </div>
    </Section>
  )
}
