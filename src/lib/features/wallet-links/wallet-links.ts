import type { AtprotoDid } from '@atproto/did'
import { z } from 'zod'
import type { CallChain } from '#lib/core/wallet/chain-caller.ts'
import type { Chain } from '#lib/core/wallet/chains.ts'
import type { ReadModel } from '#lib/index/read-model/read-model.ts'
import type { RepoReader } from '#lib/network/repo/reader.ts'
import type { RepoWriter } from '#lib/network/repo/writer.ts'
import type { Freshness } from '#lib/platform/brief-cache.ts'
import type { Config } from '#lib/platform/config/config.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import type { KeyValueStore } from '#lib/platform/kv/store.ts'
import { linkWallet, unlinkSchema, unlinkWallet, type LinkRequest } from './change-links.ts'
import { finishLink, type finishSchema } from './finish-link.ts'
import { createLinkChecker } from './link-checker.ts'
import { listLinksOfAddress } from './links-of-address.ts'
import { listLinks, type CheckedLink, type LinkList } from './list-links.ts'
import { listOfferedChains } from './offered-chains.ts'
import { beginLink, discardPending, listPending, type beginSchema } from './pending-links.ts'
import type { PendingLink } from './pending-store.ts'
import { listShownLinks } from './shown-links.ts'

export interface WalletLinkDependencies {
  config: Pick<Config, 'index' | 'rpcUrls'>
  db: Database
  kv: KeyValueStore
  reader: RepoReader
  readModel: ReadModel
  callChain: CallChain
}

/** The records that tie EVM wallets to accounts. */
export interface WalletLinks {
  /** The chains that this deployment can check. */
  chains: Chain[]
  /** An account's links, each with its verdict. */
  list(did: AtprotoDid, options?: Freshness): Promise<LinkList>
  /** The verified links of one wallet, in any repo that the index knows. */
  listByAddress(address: string): Promise<LinkList>
  /** These two are for public pages. They take the records from the index, less those that pages hide. */
  listShown(did: AtprotoDid): Promise<LinkList>
  listShownByAddress(address: string): Promise<LinkList>
  link(writer: RepoWriter, signed: LinkRequest): Promise<{ uri: string; isNew: boolean }>
  unlink(writer: RepoWriter, input: z.infer<typeof unlinkSchema>): Promise<void>
  /** The messages that wait for a signature. The caller must first check that the person may link. */
  pending: {
    /** `links` are the account's own. */
    list(did: AtprotoDid, links: CheckedLink[]): Promise<PendingLink[]>
    begin(did: AtprotoDid, wallet: z.infer<typeof beginSchema>): Promise<PendingLink>
    finish(
      writer: RepoWriter,
      input: z.infer<typeof finishSchema>,
    ): Promise<{ uri: string; isNew: boolean }>
    discard(did: AtprotoDid, nonce: string): Promise<void>
  }
}

export async function createWalletLinks(given: WalletLinkDependencies): Promise<WalletLinks> {
  const chains = await listOfferedChains(given.config.rpcUrls)
  const deps = { ...given, chains, checkLink: createLinkChecker(given.callChain) }
  return {
    chains,
    list: (did, options) => listLinks(deps, did, options),
    listByAddress: (address) => listLinksOfAddress(deps, address),
    listShown: (did) => listShownLinks(deps, did),
    listShownByAddress: (address) => listLinksOfAddress(deps, address, { isForPage: true }),
    link: (writer, signed) => linkWallet(deps, writer, signed),
    unlink: unlinkWallet,
    pending: {
      list: (did, links) => listPending(deps.kv, did, links),
      begin: (did, wallet) => beginLink(deps, did, wallet),
      finish: (writer, input) => finishLink(deps, writer, input),
      discard: (did, nonce) => discardPending(deps.kv, did, nonce),
    },
  }
}
