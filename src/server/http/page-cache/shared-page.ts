import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http'
import { promisify } from 'node:util'
import { brotliCompress, constants, gzip } from 'node:zlib'
import Negotiator from 'negotiator'
import { namesEtag } from '#lib/platform/http/etag.ts'
import { digest } from '#lib/platform/tokens.ts'
import type { NextAnswer } from './ask-next.ts'
import { hashScripts } from './hash-scripts.ts'

const ENCODINGS = ['br', 'gzip', 'identity'] as const
type Encoding = (typeof ENCODINGS)[number]

/** A page that anyone who is signed out may be sent, ready in each encoding. */
export interface SharedPage {
  etag: string
  /** Those that a 304 has too. */
  headers: OutgoingHttpHeaders
  forms: Record<Encoding, { headers: OutgoingHttpHeaders; body: Buffer }>
  bytes: number
}

const POLICY = 'content-security-policy'
/** Higher ones take several times as long, for a page that may be sent only once. */
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } }

const ENCODERS: Record<Encoding, (body: Buffer) => Promise<Buffer>> = {
  br: (body) => promisify(brotliCompress)(body, BROTLI),
  gzip: (body) => promisify(gzip)(body),
  identity: (body) => Promise.resolve(body),
}

const SHARING_HEADERS = {
  // Any cache may store it, and none may use it without asking.
  'cache-control': 'public, no-cache',
  // The cookie holds the session and the chosen language. With `RSC`, Next sends data in place of the page.
  vary: 'Accept-Encoding, Accept-Language, Cookie, RSC',
}

/** Next's router sends these only along with `RSC`. */
const ROUTER_HEADER = /^(rsc|next-[\w-]+|accept-encoding)$/i

/** Gives nothing unless the answer is a plain success that holds nothing of one visitor. */
export async function toSharedPage(
  { status, headers: given, body }: NextAnswer,
  hashOfFile: (path: string) => Promise<string | undefined>,
): Promise<SharedPage | undefined> {
  const { 'content-type': type, link, ...rest } = given
  const variesOtherwise = given.vary?.split(',').some((name) => !ROUTER_HEADER.test(name.trim()))
  if (status !== 200 || !type?.startsWith('text/html') || given['set-cookie'] || variesOtherwise) {
    return undefined
  }
  const page = await hashScripts(
    { html: body.toString(), policy: String(given[POLICY]) },
    hashOfFile,
  )
  if (!page) return undefined

  // Weak, since it stands for all the encodings.
  const etag = `W/"${digest(page.policy + page.html)}"`
  const headers = {
    ...rest,
    ...(link && { link: String(link).replace(/; nonce="[^"]*"/g, '') }),
    ...SHARING_HEADERS,
    [POLICY]: page.policy,
    etag,
  }
  const html = Buffer.from(page.html)
  const formIn = (encoding: Encoding) =>
    encode(encoding, { ...headers, 'content-type': type }, html)
  const [br, gzip, identity] = await Promise.all([formIn('br'), formIn('gzip'), formIn('identity')])
  const bytes = br.body.length + gzip.body.length + identity.body.length
  return { etag, headers, forms: { br, gzip, identity }, bytes }
}

export function sendShared(page: SharedPage, request: IncomingMessage, response: ServerResponse) {
  if (namesEtag(request.headers['if-none-match'], page.etag)) {
    response.writeHead(304, page.headers).end()
    return
  }
  const { headers, body } = page.forms[encodingFor(request)]
  response.writeHead(200, headers).end(body)
}

/** For the one visitor whose request it answered. It keeps its nonce, and Next's word that nobody may store it. */
export async function sendUnshared(
  { status, headers: given, body: plain }: NextAnswer,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { headers, body } = await encode(encodingFor(request), given, plain)
  response.writeHead(status, headers).end(body)
}

async function encode(encoding: Encoding, headers: OutgoingHttpHeaders, plain: Buffer) {
  const body = await ENCODERS[encoding](plain)
  const named = encoding !== 'identity' && { 'content-encoding': encoding }
  return { headers: { ...headers, ...named, 'content-length': body.length }, body }
}

function encodingFor(request: IncomingMessage): Encoding {
  const accepted = new Negotiator(request).encodings([...ENCODINGS])
  return ENCODINGS.find((encoding) => accepted.includes(encoding)) ?? 'identity'
}
