import { useTranslations } from 'next-intl'
import { Notice } from '../ui/notice.tsx'

/** Stands above an editor whose save would cost the record its signatures. */
export function SignedNotice({ count }: { count: number }) {
  const t = useTranslations('records.editor')
  return count > 0 && <Notice tone="warning">{t('signed', { count })}</Notice>
}
