import type { ReactNode } from 'react'
import { recordPath } from '#lib/features/profile/path.ts'
import { titleOf } from '#lib/features/records/title.ts'
import { hasStatus } from '#lib/index/backing/find-statuses.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { StatusOf } from '../backing/status.tsx'
import { Row } from '../ui/rows.tsx'
import { Day } from './day.tsx'
import { useWords } from './words.ts'

interface Props {
  found: FoundRecord
  /** In place of the record's own. */
  title?: string
  icon?: ReactNode
  /** For a list that has the status already. In any other it is looked up. */
  status?: ReactNode
  /** Stands under the title. */
  about?: ReactNode
  children?: ReactNode
}

export function RecordRow({ found, title, icon, status, about, children }: Props) {
  const { uri, collection, rkey, record } = found
  const words = useWords()
  return (
    <Row>
      {icon}
      <div className="grid min-w-0 flex-1 basis-48 grid-cols-1">
        <a
          href={recordPath(uri)}
          className="line-clamp-2 leading-6 font-medium wrap-anywhere hover:underline"
        >
          <bdi>{title ?? titleOf(record) ?? (about ? words.type(collection) : rkey)}</bdi>
        </a>
        <p className="text-small wrap-anywhere text-muted empty:hidden">
          {about}
          {about && typeof record.createdAt === 'string' && ' · '}
          <Day value={record.createdAt} />
        </p>
      </div>
      {children}
      {status ?? (hasStatus(collection) && <StatusOf found={found} />)}
    </Row>
  )
}
