import { useTranslations } from 'next-intl'
import { PostForm } from '../forms/post-form.tsx'
import { Notice } from '../ui/notice.tsx'

export function ImportGroupForm() {
  const t = useTranslations('groups.import')
  return (
    <div className="grid grid-cols-1 gap-4">
      <Notice>{t('warning')}</Notice>
      <PostForm
        path="/api/groups/import"
        next="/groups?notice=imported"
        submit={t('submit')}
        fields={[
          { name: 'actor', type: 'account', label: t('actor') },
          { name: 'password', type: 'password', label: t('password'), hint: t('passwordHint') },
        ]}
      />
    </div>
  )
}
