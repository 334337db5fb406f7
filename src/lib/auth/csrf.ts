import { SignetError } from '#lib/platform/errors.ts'

/** Browsers send Origin with every POST, so a missing one is refused like a foreign one. */
export function assertSameOrigin(request: Request, publicUrl: string): void {
  if (request.method === 'GET' || request.method === 'HEAD') return
  if (request.headers.get('origin') !== publicUrl) {
    throw new SignetError('BadOrigin', { origin: publicUrl })
  }
}
