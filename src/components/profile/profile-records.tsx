import type { AtprotoDid } from '@atproto/did'
import { getTranslations } from 'next-intl/server'
import { isOwnAccount } from '#lib/features/profile/onlooker.ts'
import {
  ACTIVITY,
  BADGE_AWARD,
  COLLECTION,
  FOLLOW,
  MEMBERSHIP,
  RECEIPT,
} from '#lib/network/lexicons/collections.ts'
import { currentOnlooker } from '#server/pages/viewer.ts'
import { BackingLists } from '../backing/backing-lists.tsx'
import { loadBacking } from '../backing/load-backing.ts'
import { Backlinks } from '../explore/backlinks.tsx'
import { RecordList } from '../records/record-list.tsx'
import { RecordRow } from '../records/record-row.tsx'
import { getWords } from '../records/words.ts'
import type { Paging } from '../shell/list-pager.tsx'
import { Followers, Following } from '../social/follow-lists.tsx'
import { Rows } from '../ui/rows.tsx'

const SHOWN = 12

/** An account's work, its backing, whom it follows and who names it. A section with nothing in it is left out. */
export async function ProfileRecords({ did, paging }: { did: AtprotoDid; paging: Paging }) {
  const t = await getTranslations('profile')
  const words = await getWords()
  const isOwn = isOwnAccount(await currentOnlooker(), did)
  const work = {
    pageOwner: did,
    isOwn,
    author: did,
    collections: [ACTIVITY, COLLECTION],
    size: SHOWN,
  }
  return (
    <>
      <RecordList name="work" title={t('work')} wanted={work} paging={paging}>
        {(records) => (
          <Rows>
            {records.map((found) => (
              <RecordRow key={found.uri} found={found} about={words.type(found.collection)} />
            ))}
          </Rows>
        )}
      </RecordList>
      <AccountBacking did={did} paging={paging} />
      <Following did={did} paging={paging} />
      {/* Awards, payments and memberships have sections of their own, which say who agrees. */}
      <Backlinks target={did} except={[FOLLOW, BADGE_AWARD, RECEIPT, MEMBERSHIP]} paging={paging} />
      <Followers did={did} paging={paging} />
    </>
  )
}

async function AccountBacking({ did, paging }: { did: AtprotoDid; paging: Paging }) {
  return <BackingLists subject={did} loaded={await loadBacking(did, paging)} paging={paging} />
}
