'use client'

import { CircleAlert } from 'lucide-react'
import { Button } from '#components/ui/button.tsx'
import { useCommonLabels } from '#components/ui/common-labels.tsx'
import { PageMessage } from '#components/ui/page-message.tsx'

/** For bugs. Failures that Signet expects, such as an outage, are shown by each page in place. */
export default function ErrorPage({ error }: { error: { digest?: string } }) {
  const labels = useCommonLabels()
  const reference = error.digest ? ` (${error.digest})` : ''
  return (
    <PageMessage
      icon={<CircleAlert />}
      title={labels.errorTitle}
      text={labels.unexpected + reference}
    >
      {/* A full load, since a script that failed to arrive is the likeliest cause in the browser. */}
      <Button onClick={() => location.reload()}>{labels.tryAgain}</Button>
    </PageMessage>
  )
}
