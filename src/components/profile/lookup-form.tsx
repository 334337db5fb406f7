import { useTranslations } from 'next-intl'
import { LookupField } from '../ui/lookup-field.tsx'

export function LookupForm({ typed, error }: { typed?: string; error?: string }) {
  const t = useTranslations('lookup')
  return (
    <form action="/profile" role="search" className="w-full text-left">
      <LookupField
        label={t('label')}
        submit={t('submit')}
        name="actor"
        defaultValue={typed}
        placeholder={t('placeholder')}
        error={error}
      />
    </form>
  )
}
