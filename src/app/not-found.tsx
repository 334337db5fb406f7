import { MapPinOff } from 'lucide-react'
import type { Metadata } from 'next'
import { getTranslations } from 'next-intl/server'
import { buttonClass } from '#components/ui/button.tsx'
import { PageMessage } from '#components/ui/page-message.tsx'

export async function generateMetadata(): Promise<Metadata> {
  return { title: (await getTranslations('notFound'))('title') }
}

export default async function NotFound() {
  const t = await getTranslations('notFound')
  return (
    <PageMessage icon={<MapPinOff />} title={t('title')} text={t('text')}>
      <a href="/" className={buttonClass()}>
        {t('home')}
      </a>
    </PageMessage>
  )
}
