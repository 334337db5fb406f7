import { hkdfSync } from 'node:crypto'
import { CompactEncrypt, compactDecrypt, errors } from 'jose'

/** Encrypts what is stored. A sealed value opens only under the `context` it was sealed for. */
export interface Sealer {
  seal(value: unknown, context: string): Promise<string>
  /** Gives `undefined` for a value that was altered, moved, or sealed with an unknown secret. */
  open(sealed: string, context: string): Promise<unknown>
}

/** The first secret seals; all of them open, so that the secret can rotate. */
export function createSealer(secrets: readonly [string, ...string[]]): Sealer {
  const current = deriveKey(secrets[0])
  const keys = new Map(secrets.map(deriveKey).map(({ kid, key }) => [kid, key]))

  return {
    seal(value, context) {
      return new CompactEncrypt(Buffer.from(JSON.stringify(value)))
        .setProtectedHeader({ alg: 'dir', enc: 'A256GCM', kid: current.kid, context })
        .encrypt(current.key)
    },

    async open(sealed, context) {
      try {
        const { plaintext, protectedHeader } = await compactDecrypt(
          sealed,
          ({ kid = '' }) => keys.get(kid) ?? current.key,
          { keyManagementAlgorithms: ['dir'], contentEncryptionAlgorithms: ['A256GCM'] },
        )
        if (protectedHeader.context !== context) return undefined
        return JSON.parse(Buffer.from(plaintext).toString()) as unknown
      } catch (error) {
        if (error instanceof errors.JOSEError) return undefined
        throw error
      }
    },
  }
}

function deriveKey(secret: string) {
  const derive = (purpose: string, length: number) =>
    Buffer.from(hkdfSync('sha256', secret, 'signet', purpose, length))
  return { kid: derive('key id', 6).toString('base64url'), key: derive('sealing key', 32) }
}
