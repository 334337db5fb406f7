import { Download } from 'lucide-react'
import { useTranslations } from 'next-intl'
import { Button } from '../ui/button.tsx'

/** A plain form: the link is signed at the click, so a page that was left open holds no stale one. */
export function DownloadButton({ id, as }: { id: string; as?: 'manager' }) {
  const t = useTranslations('files')
  return (
    <form method="post" action="/api/files/link">
      <input type="hidden" name="id" value={id} />
      {as && <input type="hidden" name="as" value={as} />}
      <Button type="submit" look={as ? 'secondary' : 'primary'}>
        <Download className="size-4" />
        {t('download')}
      </Button>
    </form>
  )
}
