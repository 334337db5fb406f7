import { SignetError } from '../errors.ts'
import { formatBytes, LIMITS } from '../limits.ts'
import { parseJson } from '../parse.ts'

/** A request's body as it arrives. It throws as soon as the body is known to pass `maxBytes`. */
export function streamBody(request: Request, maxBytes: number): AsyncGenerator<Uint8Array> {
  const tooLarge = () => new SignetError('PayloadTooLarge', formatBytes(maxBytes))
  if (Number(request.headers.get('content-length')) > maxBytes) throw tooLarge()

  return (async function* () {
    let size = 0
    try {
      // Cancelling the stream would close the connection before the refusal is sent.
      for await (const chunk of request.body?.values({ preventCancel: true }) ?? []) {
        if ((size += chunk.length) > maxBytes) break
        yield chunk
      }
    } catch (cause) {
      // The caller hung up halfway, which is no fault of the server's.
      throw new SignetError('InvalidRequest', {}, { cause })
    }
    if (size > maxBytes) throw tooLarge()
  })()
}

export async function readBody(request: Request, maxBytes: number): Promise<Buffer<ArrayBuffer>> {
  return Buffer.concat(await Array.fromAsync(streamBody(request, maxBytes)))
}

/** An empty body reads as `{}`. */
export async function readJson(request: Request): Promise<unknown> {
  const bytes = await readBody(request, LIMITS.jsonBytes)
  return bytes.length === 0 ? {} : parseJson(bytes)
}

/** The fields of a plain HTML form, or `undefined` when the request is not one. */
export async function readForm(request: Request): Promise<Record<string, string> | undefined> {
  // `curl -d` labels JSON as a form too; only a browser's own submission asks for a page back.
  const isForm =
    request.headers.get('content-type')?.startsWith('application/x-www-form-urlencoded') &&
    request.headers.get('accept')?.includes('text/html')
  if (!isForm) return undefined
  const text = (await readBody(request, LIMITS.jsonBytes)).toString()
  return Object.fromEntries(new URLSearchParams(text))
}
