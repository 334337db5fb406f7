import { getTranslations } from 'next-intl/server'
import { ownerOf } from '#lib/core/encoding/values.ts'
import { LINK_COLLECTIONS } from '#lib/core/wallet/collections.ts'
import { OWN_FIELDS } from '#lib/index/query/fields.ts'
import { naming, type Condition } from '#lib/index/query/filter.ts'
import { OthersRecordRow } from '../records/others-record-row.tsx'
import { RecordList } from '../records/record-list.tsx'
import type { Paging } from '../shell/list-pager.tsx'
import { Rows } from '../ui/rows.tsx'

const SHOWN = 10

const not = (field: keyof typeof OWN_FIELDS, value: string): Condition => ({
  field: OWN_FIELDS[field],
  operator: 'neq',
  value,
})

interface Props {
  /** A DID or an AT-URI. */
  target: string
  /** Collections that the page shows elsewhere. */
  except?: string[]
  paging: Paging
}

/** Records that name an account or a record. Anyone can write one, so each stands with its author. */
export async function Backlinks({ target, except = [], paging }: Props) {
  const t = await getTranslations('explore.backlinks')
  const isAccount = target.startsWith('did:')
  const conditions = [
    naming(target),
    not(isAccount ? 'did' : 'uri', target),
    // A wallet link in someone else's repo that names this account is no more than a failed forgery.
    ...[...new Set([...except, ...LINK_COLLECTIONS])].map((name) => not('collection', name)),
  ]
  return (
    <RecordList
      name="mentions"
      title={t(isAccount ? 'account' : 'record')}
      description={t('about')}
      wanted={{ pageOwner: ownerOf(target) ?? target, conditions, size: SHOWN }}
      paging={paging}
    >
      {(records) => (
        <Rows>
          {records.map((found) => (
            <OthersRecordRow key={found.uri} found={found} />
          ))}
        </Rows>
      )}
    </RecordList>
  )
}
