import { hash, randomBytes, timingSafeEqual } from 'node:crypto'

export function randomToken(): string {
  return randomBytes(32).toString('base64url')
}

/** Stores hold a token's digest, so that reading a store yields nothing to present. */
export function digest(token: string): string {
  return hash('sha256', token, 'base64url')
}

/** Takes as long whichever character is wrong. */
export function isSameSecret(given: string, wanted: string): boolean {
  return timingSafeEqual(Buffer.from(digest(given)), Buffer.from(digest(wanted)))
}
