import type { AtprotoDid } from '@atproto/did'
import { useTranslations } from 'next-intl'
import { AccountLine } from '#components/records/account.tsx'
import { RecordList } from '#components/records/record-list.tsx'
import type { Paging } from '#components/shell/list-pager.tsx'
import { textIn } from '#lib/core/encoding/values.ts'
import { followsBy, followsOf } from '#lib/index/read-model/follows.ts'

interface Props {
  did: AtprotoDid
  paging: Paging
}

const SHOWN = 12

export function Following({ did, paging }: Props) {
  const t = useTranslations('profile')
  const wanted = { ...followsBy(did), size: SHOWN }
  return (
    <RecordList name="following" title={t('following')} wanted={wanted} paging={paging}>
      {(follows) => (
        <Accounts dids={follows.flatMap(({ record }) => textIn(record.subject) ?? [])} />
      )}
    </RecordList>
  )
}

export function Followers({ did, paging }: Props) {
  const t = useTranslations('explore.backlinks')
  const wanted = { ...followsOf(did), size: SHOWN }
  return (
    <RecordList name="followers" title={t('followers')} wanted={wanted} paging={paging}>
      {(follows) => <Accounts dids={follows.map((follow) => follow.did)} />}
    </RecordList>
  )
}

function Accounts({ dids }: { dids: string[] }) {
  return (
    <ul className="grid grid-cols-1 gap-3 sm:grid-cols-2">
      {dids.map((did) => (
        <li key={did} className="flex">
          <AccountLine did={did} />
        </li>
      ))}
    </ul>
  )
}
