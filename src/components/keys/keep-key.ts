import { openKeyBackup } from '#lib/keys/backup.ts'
import { isCodedError } from '#lib/keys/coded-error.ts'
import { toDidKey } from '#lib/keys/did-key.ts'
import type { PrivateKey } from '#lib/keys/key.ts'
import { parsePrivateKey } from '#lib/keys/parse-key.ts'
import { toNonExtractableKey } from '#lib/keys/web-crypto-signer.ts'
import { pageAccount } from '../forms/api.ts'
import { holdKey } from './key-store.ts'

export async function keepKey(key: PrivateKey): Promise<void> {
  const guarded = await toNonExtractableKey(key)
  await holdKey({
    ...guarded,
    version: 1,
    account: pageAccount(),
    didKey: toDidKey(key),
    createdAt: new Date().toISOString(),
  })
}

/** Gives `undefined` for a backup, until its passphrase comes with it. Bare bytes are taken for P-256. */
export async function openKeyFile(
  saved: Uint8Array,
  passphrase?: string,
): Promise<PrivateKey | undefined> {
  try {
    return parsePrivateKey(saved, { type: 'p256' })
  } catch (error) {
    if (!isCodedError(error, 'passphraseNeeded')) throw error
    return passphrase === undefined ? undefined : openKeyBackup(saved, passphrase)
  }
}
