import { createStore, del, set, values } from 'idb-keyval'
import type { NonExtractableKey } from '#lib/core/keys/web-crypto-signer.ts'

/** What this browser keeps. Scripts can sign with its `cryptoKey`, and cannot read it. */
export interface HeldKey extends NonExtractableKey {
  version: 1
  /** The DID of the person it was made for. Others who sign in here are not shown it. */
  account: string
  didKey: string
  createdAt: string
}

const store = () => createStore('signet', 'signing-keys')
const idOf = ({ account, didKey }: HeldKey) => `${account} ${didKey}`

export async function listHeldKeys(account: string): Promise<HeldKey[]> {
  const held = (await values<HeldKey>(store())).filter((key) => key.account === account)
  return held.sort((a, b) => a.createdAt.localeCompare(b.createdAt))
}

export function holdKey(key: HeldKey): Promise<void> {
  return set(idOf(key), key, store())
}

export function forgetKey(key: HeldKey): Promise<void> {
  return del(idOf(key), store())
}
