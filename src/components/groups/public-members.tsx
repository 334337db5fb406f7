import { useTranslations } from 'next-intl'
import type { listPublicMembers } from '#lib/features/groups/people/roster.ts'
import type { Loaded } from '#server/pages/page.ts'
import { PersonLink } from '../profile/person-link.tsx'
import { LoadFailure } from '../shell/load-failure.tsx'
import { Pager } from '../shell/pager.tsx'
import { Pill } from '../ui/pill.tsx'
import { Row, Rows } from '../ui/rows.tsx'
import { Section } from '../ui/section.tsx'
import { Total } from '../ui/total.tsx'

interface Props {
  loaded: Loaded<Awaited<ReturnType<typeof listPublicMembers>>>
  path: string
  cursor: string | undefined
}

export function PublicMembers({ loaded, path, cursor }: Props) {
  const t = useTranslations('groups')
  if (loaded.failure) {
    return (
      <Section title={t('pages.members.title')}>
        <LoadFailure message={loaded.failure.message} path={path} />
      </Section>
    )
  }
  const { members, total, nextPage } = loaded.data
  return (
    <Section
      title={t('pages.members.title')}
      total={<Total count={total} />}
      description={t(total > 0 ? 'public.members' : 'public.none')}
    >
      {members.length > 0 && (
        <Rows>
          {members.map(({ person, role }) => (
            <Row key={person.did}>
              <PersonLink person={person} />
              <Pill>{t(`roles.${role}`)}</Pill>
            </Row>
          ))}
        </Rows>
      )}
      <Pager path={path} query={{ cursor }} next={nextPage} />
    </Section>
  )
}
