import type { VerifyAnswer } from '#lib/signing/verify-request.ts'

/** The accounts whose signatures a report has proven. */
export function signersIn({ checks }: VerifyAnswer): string[] {
  return [...new Set(checks.flatMap(({ signer }) => (signer?.startsWith('did:') ? signer : [])))]
}
