import { z } from 'zod'
import { signInPath } from '#lib/auth/return-to.ts'
import { withQuery } from '#lib/platform/http/query.ts'
import { withRequestId } from '../quote-request.ts'
import type { Services } from '../services.ts'
import { report, seeOther, withCookie, type RouteCall } from './route.ts'

const failureSchema = z.object({ message: z.string(), input: z.string().optional() })

export type SignInFailure = z.infer<typeof failureSchema>

/**
 * Sends a browser back to the sign-in page, or to the `page` that it left from. The reason travels in a short-lived cookie and not in
 * the URL, so that a link cannot put words on that page and an email stays out of the history.
 */
export function backToSignIn(
  call: RouteCall,
  error: unknown,
  from: { input?: string; returnTo?: string; page?: string },
): Response {
  const { status, body } = report(call, error)
  const failure: SignInFailure = {
    message: withRequestId(body.message.slice(0, 600), status, call.locale()),
    input: from.input?.slice(0, 300),
  }
  const value = Buffer.from(JSON.stringify(failure)).toString('base64url')
  const page = from.page
    ? withQuery(from.page, { error: body.error })
    : signInPath({ error: body.error, returnTo: from.returnTo })
  return withCookie(seeOther(page), call.services.auth.failureCookie.set(value))
}

export function readSignInFailure({ auth }: Services, headers: Headers): SignInFailure | undefined {
  const value = auth.failureCookie.read(headers) ?? ''
  try {
    return failureSchema.parse(JSON.parse(Buffer.from(value, 'base64url').toString()))
  } catch {
    // Absent, or not ours. The page then says only that signing in failed.
    return undefined
  }
}
