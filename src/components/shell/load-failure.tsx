import { useTranslations } from 'next-intl'
import { buttonClass } from '../ui/button.tsx'
import { Notice } from '../ui/notice.tsx'

/** Stands where data that could not be loaded would have been. `path` is this page's own. */
export function LoadFailure({ message, path }: { message: string; path: string }) {
  const t = useTranslations('common')
  const retry = (
    <a href={path} className={buttonClass()}>
      {t('tryAgain')}
    </a>
  )
  return (
    <Notice tone="danger" action={retry}>
      {message}
    </Notice>
  )
}
