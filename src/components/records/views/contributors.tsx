import { getTranslations } from 'next-intl/server'
import { Fragment, type ReactNode } from 'react'
import { listIn } from '#lib/core/encoding/values.ts'
import { contributorsOf, type Contributor } from '#lib/features/records/read/contributors.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { currentItemsOf, currentLoader } from '#server/pages/page-loader.ts'
import { StatusPill } from '../../backing/status.tsx'
import { ListPager, startOf, type Paging } from '../../shell/list-pager.tsx'
import { Avatar } from '../../ui/avatar.tsx'
import { Row, Rows } from '../../ui/rows.tsx'
import { Section } from '../../ui/section.tsx'
import { Total } from '../../ui/total.tsx'
import { AccountLine } from '../account.tsx'
import { RecordLink } from '../record-link.tsx'
import { Share } from './share.tsx'

const NAME = 'contributors'

export async function Contributors({ found, paging }: { found: FoundRecord; paging: Paging }) {
  const t = await getTranslations('records.activity')
  const total = listIn(found.record.contributors).length
  if (total === 0) return null
  const start = startOf(paging, NAME)
  const [contributors, items = []] = await Promise.all([
    contributorsOf(await currentLoader(), found, start),
    currentItemsOf(found.uri),
  ])
  const end = start + contributors.length
  const title = t('contributors')
  return (
    <Section
      anchor={NAME}
      title={title}
      total={<Total count={total} />}
      description={t('contributorsAbout')}
    >
      <Rows>
        {contributors.map((contributor, at) => {
          const item = items.find(({ place }) => place === start + at)
          return (
            <ContributorRow key={at} contributor={contributor}>
              {item && <StatusPill item={item} />}
            </ContributorRow>
          )
        })}
      </Rows>
      <ListPager
        name={NAME}
        isOpen
        next={end < total ? String(end) : undefined}
        {...{ paging, title, total }}
      />
    </Section>
  )
}

export function ContributorRow({
  contributor: { id, did, name, role, source, details, share },
  children,
}: {
  contributor: Contributor
  children?: ReactNode
}) {
  const notes = [
    // The link to a record of their role is named by that role.
    role && !details && <bdi>{role}</bdi>,
    ...[source, details].map((ref, at) => ref && <RecordLink key={at} target={ref} />),
  ].filter(Boolean)
  const about =
    notes.length > 0 &&
    notes.map((note, at) => (
      <Fragment key={at}>
        {at > 0 && ' · '}
        {note}
      </Fragment>
    ))
  return (
    <Row>
      {did ? (
        <AccountLine did={did}>{about}</AccountLine>
      ) : (
        <div className="flex min-w-0 flex-1 basis-48 items-center gap-3">
          <Avatar src={undefined} name={name ?? id} className="size-9" />
          <div className="grid min-w-0 grid-cols-1">
            <bdi className="truncate font-medium">{name ?? id}</bdi>
            <p className="text-small wrap-anywhere text-muted empty:hidden">{about}</p>
          </div>
        </div>
      )}
      <div className="ml-auto flex items-center gap-3">
        {children}
        <Share share={share} />
      </div>
    </Row>
  )
}
