import { useTranslations } from 'next-intl'
import { Button } from '../ui/button.tsx'
import { Field } from '../ui/field.tsx'

export function LookupForm({ typed, error }: { typed?: string; error?: string }) {
  const t = useTranslations('lookup')
  return (
    <form action="/profile" role="search" className="w-full text-left">
      <Field label={t('label')} error={error}>
        {(control) => (
          <div className="flex gap-2">
            <input
              {...control}
              name="actor"
              defaultValue={typed}
              required
              placeholder={t('placeholder')}
              autoCapitalize="none"
              spellCheck={false}
            />
            <Button type="submit">{t('submit')}</Button>
          </div>
        )}
      </Field>
    </form>
  )
}
