import type { AtprotoDid } from '@atproto/did'
import { useTranslations } from 'next-intl'
import type { ComponentType } from 'react'
import {
  ACTIVITY,
  ATTACHMENT,
  BADGE,
  BADGE_AWARD,
  BOARD,
  COLLECTION,
  EVALUATION,
  LOCATION,
  MEASUREMENT,
  RECEIPT,
} from '#lib/network/lexicons/collections.ts'
import { idOfType } from '#lib/network/lexicons/lexicons.ts'
import { currentUri } from '#lib/network/lexicons/older-shapes.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { BackingLists } from '../../backing/backing-lists.tsx'
import { loadBacking } from '../../backing/load-backing.ts'
import { Backlinks } from '../../explore/backlinks.tsx'
import { Places, placesIn } from '../../locations/places.tsx'
import type { Paging } from '../../shell/list-pager.tsx'
import { Section } from '../../ui/section.tsx'
import { headerFields } from '../record-header.tsx'
import { FieldsView, shownFields, ValueView } from '../value-view.tsx'
import { AddRelated } from './add-related.tsx'
import { AwardView } from './award-view.tsx'
import { BoardView } from './board-view.tsx'
import { CollectionItems } from './collection-items.tsx'
import { Contributors } from './contributors.tsx'
import { Gathered } from './gathered.tsx'
import { NamedAccounts } from './named-accounts.tsx'

interface Design {
  View?: ComponentType<{ found: FoundRecord; paging: Paging }>
  /** The fields that its view shows. */
  covers: string[]
  /** The collections whose records may be about it. */
  related?: string[]
}

const ABOUT_WORK = [ATTACHMENT, MEASUREMENT, EVALUATION, RECEIPT, BOARD]

/** A type that is not here still gets a page, with all of its fields. */
const DESIGNS = new Map<string, Design>([
  [ACTIVITY, { View: Contributors, covers: ['contributors'], related: ABOUT_WORK }],
  [COLLECTION, { View: CollectionItems, covers: ['items'], related: ABOUT_WORK }],
  [BADGE, { covers: ['icon'], related: [BADGE_AWARD] }],
  [BADGE_AWARD, { View: AwardView, covers: ['badge', 'subject'] }],
  [BOARD, { View: BoardView, covers: ['config', 'contributorConfigs'] }],
  [RECEIPT, { View: NamedAccounts, covers: [] }],
  [EVALUATION, { View: NamedAccounts, covers: [] }],
  [MEASUREMENT, { View: NamedAccounts, covers: [] }],
  [LOCATION, { covers: ['lpVersion', 'srs', 'location'] }],
])

interface Props {
  found: FoundRecord
  paging: Paging
  /** Whom the visitor writes as, if they are signed in. */
  author: AtprotoDid | undefined
}

export function RecordBody({ found, paging, author }: Props) {
  const t = useTranslations('records.page')
  const { did, collection, record } = found
  const { View, covers = [], related } = DESIGNS.get(collection) ?? {}
  const hasLongText = typeof record.description === 'object'
  const omit = [
    ...headerFields(found),
    ...covers,
    'signatures',
    ...(hasLongText ? ['description'] : []),
    ...(placesIn(found).length > 0 ? ['location', 'locations'] : []),
  ]
  return (
    <>
      {hasLongText && (
        <Section title={t('description')}>
          <ValueView did={did} value={record.description} def={{ type: 'union', refs: [] }} />
        </Section>
      )}
      {View && <View found={found} paging={paging} />}
      {shownFields(record, omit).length > 0 && (
        <Section title={t('details')}>
          <FieldsView did={did} id={idOfType(collection)} value={record} omit={omit} />
        </Section>
      )}
      {related ? <Backed found={found} paging={paging} /> : <Places found={found} />}
      {related && author && <AddRelated uri={found.uri} collections={related} />}
      <Backlinks target={found.uri} except={related && [...related, BADGE_AWARD]} paging={paging} />
    </>
  )
}

async function Backed({ found, paging }: Omit<Props, 'author'>) {
  const subject = currentUri(found.uri)
  const loaded = await loadBacking(subject, paging)
  const gathered = loaded.failure ? [] : loaded.data.gathered
  return (
    <>
      {gathered.length > 0 ? <Gathered found={found} uris={gathered} /> : <Places found={found} />}
      <BackingLists subject={subject} loaded={loaded} paging={paging} />
    </>
  )
}
