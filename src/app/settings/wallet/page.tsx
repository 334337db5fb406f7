import { getMessages, getTranslations } from 'next-intl/server'
import { settingsMetadata, SettingsPage } from '#components/settings/settings-page.tsx'
import { Section } from '#components/ui/section.tsx'
import { LinkWallet } from '#components/wallet/link-wallet.tsx'
import { UnlinkButton } from '#components/wallet/unlink-button.tsx'
import { WalletList } from '#components/wallet/wallet-list.tsx'
import { listLinks } from '#lib/links/list-links.ts'
import { attemptSignedIn, currentPage } from '#server/page.ts'

export const generateMetadata = () => settingsMetadata('wallet')

export default async function WalletPage() {
  const { services } = await currentPage()
  const { chains, config } = services
  const t = await getTranslations('wallets')
  const labels = (await getMessages()).wallets.form
  const loaded = await attemptSignedIn('/settings/wallet', async (session) => ({
    did: session.did,
    actor: (await session.handle()) ?? session.did,
    list: await listLinks(services, session.did, { fresh: true }),
  }))
  const sources = {
    walletConnectProjectId: config.walletConnectProjectId,
    hasDemoWallet: config.sandbox !== undefined,
  }

  return (
    <SettingsPage name="wallet" lead={t('lead')} loaded={loaded}>
      {({ did, actor, list }) => (
        <>
          <Section title={t('linked')} description={list.links.length === 0 && t('none')}>
            {list.links.length > 0 && (
              <WalletList
                list={list}
                chains={chains}
                actionFor={(wallet) => <UnlinkButton wallet={wallet} />}
              />
            )}
          </Section>
          <Section title={t('add.title')} description={t('add.description')}>
            <LinkWallet
              labels={labels}
              chains={chains}
              sources={sources}
              target={{ did, actor, links: list.links }}
            />
          </Section>
        </>
      )}
    </SettingsPage>
  )
}
