import type { AtprotoDid } from '@atproto/did'
import { getTranslations } from 'next-intl/server'
import type { Ref } from '#lib/core/encoding/values.ts'
import { isNamedIn } from '#lib/features/records/read/acknowledgements.ts'
import type { Word } from '#lib/index/backing/item.ts'
import { ACTIVITY, BADGE_AWARD, RECEIPT } from '#lib/network/lexicons/collections.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import { currentLoader } from '#server/pages/page-loader.ts'
import { currentPage } from '#server/pages/page.ts'
import { inRepo } from '../forms/api.ts'
import { PostButton } from '../forms/post-button.tsx'
import { RowActions } from '../ui/rows.tsx'
import { VerdictLine } from '../ui/verdict.tsx'

interface Props {
  found: FoundRecord
  /** The account that the record names. */
  did: AtprotoDid
  /** The one record of theirs that is asked about. */
  part?: Ref
}

const kindOf = ({ collection }: FoundRecord) => (collection === BADGE_AWARD ? 'badge' : 'named')

type Stance = Word | 'none' | 'unknown'

async function loadStatus({ found, did, part }: Props): Promise<Stance> {
  const { readModel } = (await currentPage()).services
  async function ask(): Promise<Stance> {
    const word = await readModel.wordOf({ did, uri: found.uri, part: part?.uri })
    // A contributor's yes also lapses when the record of their role is edited, and they can then give it again.
    const items =
      word === 'yes' && found.collection === ACTIVITY ? await readModel.itemsOf(found.uri) : []
    return items.some((item) => item.did === did && item.status === 'earlierVersion')
      ? 'earlier'
      : (word ?? 'none')
  }
  return (await unlessSlowOrDown(ask(), 8000)) ?? 'unknown'
}

const VERDICTS = {
  yes: 'valid',
  no: 'invalid',
  earlier: 'unchecked',
  unknown: 'unchecked',
  none: 'unsigned',
} as const

/** What an account has said about a record that names it. */
export async function StanceView(props: Props) {
  const t = await getTranslations(`records.answer.${kindOf(props.found)}`)
  const status = await loadStatus(props)
  return <VerdictLine verdict={VERDICTS[status]} word={t(`statuses.${status}`)} />
}

/** Asks the visitor, if the record names them. An answer can be changed at any time. */
export async function AnswerPrompt({ found, did }: Props) {
  const loader = await currentLoader()
  if (!(await isNamedIn(loader, found, did))) return null
  const t = await getTranslations(`records.answer.${kindOf(found)}`)
  const [status, { actor }] = await Promise.all([loadStatus({ found, did }), loader.person(did)])
  return (
    <div className="card flex flex-wrap items-center gap-2 border-accent/40 p-4 sm:px-5">
      <div role="status" className="mr-auto grid min-w-0 gap-0.5">
        <p className="font-medium wrap-anywhere">{t('prompt', { actor })}</p>
        <VerdictLine verdict={VERDICTS[status]} word={t(`statuses.${status}`)} />
      </div>
      <RowActions>
        <Buttons found={found} did={did} status={status} />
      </RowActions>
    </div>
  )
}

/** The same question in a row of a list. */
export async function AnswerButtons({ found, did }: Props) {
  const t = await getTranslations(`records.answer.${kindOf(found)}`)
  const status = await loadStatus({ found, did })
  return (
    <RowActions>
      {/* A receipt's row has the payment's status, which says the same. */}
      {status !== 'none' && found.collection !== RECEIPT && (
        <VerdictLine verdict={VERDICTS[status]} word={t(`statuses.${status}`)} />
      )}
      <Buttons found={found} did={did} status={status} />
    </RowActions>
  )
}

async function Buttons({ found, did, status }: Props & { status: Stance }) {
  const t = await getTranslations(`records.answer.${kindOf(found)}`)
  const call = (isYes: boolean) => ({
    path: inRepo('/api/records/answer', did),
    input: { uri: found.uri, cid: found.cid, isYes },
  })
  return (
    <>
      {status !== 'yes' && (
        <PostButton
          {...call(true)}
          look={status === 'no' ? 'secondary' : 'primary'}
          label={t('yes')}
        />
      )}
      {status !== 'no' && <PostButton {...call(false)} label={t('no')} />}
    </>
  )
}
