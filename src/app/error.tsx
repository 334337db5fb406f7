'use client'

import { CircleAlert } from 'lucide-react'
import { useSyncExternalStore } from 'react'
import { Button } from '#components/ui/button.tsx'
import { useCommonLabels } from '#components/ui/common-labels.tsx'
import { PageMessage } from '#components/ui/page-message.tsx'

const never = () => () => undefined

/** Next gives this page nothing of the request, and Server-Timing is the one header that a page can read. */
function readRequestId(): string | undefined {
  const [page] = performance.getEntriesByType('navigation') as Partial<PerformanceResourceTiming>[]
  return page?.serverTiming?.find(({ name }) => name === 'request')?.description
}

/** For bugs. Failures that Signet expects, such as an outage, are shown by each page in place. */
export default function ErrorPage({ error }: { error: { digest?: string } }) {
  const labels = useCommonLabels()
  const id = useSyncExternalStore(never, readRequestId, () => undefined) ?? error.digest
  return (
    <PageMessage
      icon={<CircleAlert />}
      title={labels.errorTitle}
      text={id ? `${labels.unexpected} ${labels.requestId} ${id}` : labels.unexpected}
    >
      {/* A full load, since a script that failed to arrive is the likeliest cause in the browser. */}
      <Button onClick={() => location.reload()}>{labels.tryAgain}</Button>
    </PageMessage>
  )
}
