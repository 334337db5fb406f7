import type { Metadata } from 'next'
import { getTranslations } from 'next-intl/server'
import { ExploreForm } from '#components/explore/explore-form.tsx'
import { FindingsList } from '#components/explore/findings.tsx'
import { explorePath } from '#components/explore/paths.ts'
import { LoadFailure } from '#components/shell/load-failure.tsx'
import { Pager } from '#components/shell/pager.tsx'
import { buttonClass } from '#components/ui/button.tsx'
import { Notice } from '#components/ui/notice.tsx'
import { PageHeading } from '#components/ui/page-heading.tsx'
import { exploreSchema } from '#lib/index/query/explore.ts'
import { attemptPublic, readQuery, type Query } from '#server/pages/page.ts'
import { currentOnlooker } from '#server/pages/viewer.ts'

export async function generateMetadata(): Promise<Metadata> {
  return { title: (await getTranslations('explore'))('title') }
}

export default async function ExplorePage({ searchParams }: { searchParams: Query }) {
  const t = await getTranslations('explore')
  const query = exploreSchema.parse(await readQuery(searchParams))
  const isSignedIn = !!(await currentOnlooker())
  const loaded = await attemptPublic((services) => services.index.explore(query, { isSignedIn }))
  return (
    <div className="mx-auto grid max-w-3xl grid-cols-1 gap-4">
      <PageHeading title={t('title')} lead={t('lead')}>
        <a href="/wallets" className={buttonClass()}>
          {t('wallet')}
        </a>
        <a href="/graphql" className={buttonClass()}>
          GraphQL
        </a>
      </PageHeading>
      <ExploreForm query={query} />
      {!loaded.failure ? (
        <>
          <FindingsList query={query} findings={loaded.data} />
          <Pager path="/explore" query={query} next={loaded.data.next} />
        </>
      ) : loaded.failure.status < 429 ? (
        <Notice tone="danger">{loaded.failure.message}</Notice>
      ) : (
        <LoadFailure message={loaded.failure.message} path={explorePath(query)} />
      )}
    </div>
  )
}
