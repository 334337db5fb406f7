import { getMessages, getTranslations } from 'next-intl/server'
import { settingsMetadata, SettingsPage } from '#components/account/settings/settings-page.tsx'
import { ActingNotice } from '#components/groups/acting-notice.tsx'
import { Section } from '#components/ui/section.tsx'
import { describePending } from '#components/wallet-links/describe-pending.ts'
import { LinkWallet } from '#components/wallet-links/link-wallet.tsx'
import { UnlinkButton } from '#components/wallet-links/unlink-button.tsx'
import { WalletList } from '#components/wallet-links/wallet-list.tsx'
import { actingAccount } from '#server/pages/acting.ts'
import { attemptSignedIn, currentPage } from '#server/pages/page.ts'

export const generateMetadata = () => settingsMetadata('wallet')

export default async function WalletPage() {
  const { services } = await currentPage()
  const { config } = services
  const { chains } = services.walletLinks
  const t = await getTranslations('wallets')
  const labels = (await getMessages()).wallets.form
  const loaded = await attemptSignedIn('/settings/wallet', async (session) => {
    const acting = await actingAccount(session)
    const list = await services.walletLinks.list(acting.did, { fresh: true })
    const waiting =
      acting.role === 'member'
        ? []
        : await services.walletLinks.pending.list(acting.did, list.links)
    const pending = await Promise.all(waiting.map((one) => describePending(one, chains)))
    return { acting, person: session.did, list, pending }
  })
  const sources = {
    walletConnectProjectId: config.walletConnectProjectId,
    hasDemoWallet: config.sandbox !== undefined,
  }

  return (
    <SettingsPage name="wallet" lead={t('lead')} loaded={loaded}>
      {({ acting, person, list, pending }) => (
        <>
          <ActingNotice acting={acting} person={person} isForAdmins />
          <Section title={t('linked')} description={list.links.length === 0 && t('none')}>
            {list.links.length > 0 && (
              <WalletList
                list={list}
                chains={chains}
                actionFor={(wallet) => acting.role !== 'member' && <UnlinkButton wallet={wallet} />}
              />
            )}
          </Section>
          {acting.role !== 'member' && (
            <LinkWallet
              labels={labels}
              chains={chains}
              sources={sources}
              target={{ did: acting.did, actor: acting.actor, links: list.links, pending }}
            />
          )}
        </>
      )}
    </SettingsPage>
  )
}
