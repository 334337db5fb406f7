import { isAtprotoDid, type AtprotoDid } from '@atproto/did'
import type { Services } from './services.ts'

/** It names the person too, so that whoever signs in next on this browser starts as themselves. */
export function actingCookieFor(
  { actingCookie }: Services,
  person: string,
  chosen: string,
): string {
  if (chosen === person) return actingCookie.clear()
  return actingCookie.set(Buffer.from(`${person} ${chosen}`).toString('base64url'))
}

export function chosenGroup(
  { actingCookie }: Services,
  headers: Headers,
  person: string,
): AtprotoDid | undefined {
  const [chooser, chosen] = Buffer.from(actingCookie.read(headers) ?? '', 'base64url')
    .toString()
    .split(' ')
  return chooser === person && isAtprotoDid(chosen) ? chosen : undefined
}
