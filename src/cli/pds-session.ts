import { z } from 'zod'
import { hasCode } from '#lib/platform/errors.ts'
import type { OutboundClient } from '#lib/platform/outbound/client.ts'
import {
  expectSuccess,
  jsonInput,
  parseAnswer,
  toRequest,
  type XrpcCall,
} from '#lib/platform/outbound/xrpc.ts'
import { ask } from './prompt.ts'

const sessionSchema = z.object({ accessJwt: z.string(), refreshJwt: z.string() })

/** A password session. An app password opens one too, but the PDS then refuses PLC changes. */
export async function openPdsSession(
  outbound: OutboundClient,
  pds: string,
  credentials: { identifier: string; password: string },
) {
  async function send(call: XrpcCall, token?: string, headers: Record<string, string> = {}) {
    const { url, request, bounds } = toRequest(pds, call)
    Object.assign(request.headers, headers)
    if (token) request.headers.authorization = `Bearer ${token}`
    return expectSuccess(await outbound.request(url, request, bounds))
  }

  async function signIn(authFactorToken?: string) {
    const input = jsonInput({ ...credentials, authFactorToken })
    return parseAnswer(
      sessionSchema,
      await send({ nsid: 'com.atproto.server.createSession', input }),
    )
  }

  const { accessJwt, refreshJwt } = await signIn().catch(async (error: unknown) => {
    if (!hasCode(error, 'AuthFactorTokenRequired')) throw error
    const question = 'Sign-in code from your email: '
    return signIn((await ask({ question, otherwise: 'This account signs in with a code.' })).trim())
  })

  return {
    call: (call: XrpcCall, headers?: Record<string, string>) => send(call, accessJwt, headers),
    async [Symbol.asyncDispose]() {
      // The tokens are kept nowhere, so a failure here is not worth hiding the result for.
      const call = { nsid: 'com.atproto.server.deleteSession', input: null }
      await send(call, refreshJwt).catch(() => undefined)
    },
  }
}
