import type { Metadata } from 'next'
import { getTranslations } from 'next-intl/server'
import { LoadFailure } from '#components/shell/load-failure.tsx'
import { LookupField } from '#components/ui/lookup-field.tsx'
import { PageHeading } from '#components/ui/page-heading.tsx'
import { WalletOwners } from '#components/wallet-links/wallet-owners.tsx'
import { withQuery } from '#lib/platform/http/query.ts'
import { attemptPublic, currentPage, readQuery, type Query } from '#server/pages/page.ts'

export async function generateMetadata(): Promise<Metadata> {
  return { title: (await getTranslations('wallets.lookup'))('title') }
}

export default async function WalletLookupPage({ searchParams }: { searchParams: Query }) {
  const t = await getTranslations('wallets.lookup')
  const { address } = await readQuery(searchParams)
  const loaded = address
    ? await attemptPublic(({ walletLinks }) => walletLinks.listShownByAddress(address))
    : undefined
  const error = loaded?.failure?.status === 400 ? loaded.failure.message : undefined
  return (
    <div className="mx-auto grid max-w-3xl grid-cols-1 gap-5">
      <PageHeading title={t('title')} lead={t('lead')} />
      <form action="/wallets" role="search">
        <LookupField
          label={t('label')}
          submit={t('submit')}
          name="address"
          defaultValue={address}
          placeholder="0x…"
          error={error}
          look="primary"
        />
      </form>
      {loaded?.failure && !error && (
        <LoadFailure message={loaded.failure.message} path={withQuery('/wallets', { address })} />
      )}
      {loaded && !loaded.failure && (
        <WalletOwners
          list={loaded.data}
          chains={(await currentPage()).services.walletLinks.chains}
        />
      )}
    </div>
  )
}
