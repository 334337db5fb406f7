import type { IncomingHttpHeaders } from 'node:http'
import { promisify } from 'node:util'
import { gunzip } from 'node:zlib'
import type { Dispatcher } from 'undici'
import { startTimeout } from '../deadline.ts'

export interface WholeResponse {
  statusCode: number
  headers: IncomingHttpHeaders
  body: Buffer<ArrayBuffer>
}

interface Limits {
  maxBytes: number
  timeoutMs: number
  tooLarge: () => Error
}

/**
 * Makes one call and gathers its answer. Most answers are a few hundred bytes, for which a stream
 * and an abort signal cost more than the rest of the call.
 */
export async function receiveWhole(
  dispatcher: Dispatcher,
  options: Dispatcher.DispatchOptions,
  limits: Limits,
): Promise<WholeResponse> {
  const response = await gather(dispatcher, options, limits)
  const isPacked = response.headers['content-encoding'] === 'gzip' && response.body.length > 0
  return isPacked ? { ...response, body: await unpack(response.body, limits) } : response
}

function gather(
  dispatcher: Dispatcher,
  options: Dispatcher.DispatchOptions,
  { maxBytes, timeoutMs, tooLarge }: Limits,
): Promise<WholeResponse> {
  const { promise, resolve, reject } = Promise.withResolvers<WholeResponse>()
  const chunks: Buffer[] = []
  let size = 0
  let head = { statusCode: 0, headers: {} }
  let started: Dispatcher.DispatchController | undefined
  let late: Error | undefined

  function expire(): void {
    reject((late = new Error(`No answer in ${timeoutMs} ms`)))
    started?.abort(late)
  }
  const stopTimeout = startTimeout(timeoutMs, expire, { ref: false })

  dispatcher.dispatch(options, {
    onRequestStart(controller) {
      started = controller
      // The time ran out while connecting, and the caller has been told that the call failed.
      if (late) controller.abort(late)
    },
    onResponseStart(controller, statusCode, headers) {
      head = { statusCode, headers }
      if (Number(headers['content-length']) > maxBytes) controller.abort(tooLarge())
    },
    onResponseData(controller, chunk) {
      if ((size += chunk.length) > maxBytes) controller.abort(tooLarge())
      else chunks.push(chunk)
    },
    onResponseEnd() {
      stopTimeout()
      resolve({ ...head, body: Buffer.concat(chunks) })
    },
    onResponseError(_controller, error) {
      stopTimeout()
      reject(error)
    },
  })
  return promise
}

async function unpack(packed: Buffer, { maxBytes, tooLarge }: Limits) {
  try {
    return await promisify(gunzip)(packed, { maxOutputLength: maxBytes })
  } catch (error) {
    throw error instanceof RangeError ? tooLarge() : error
  }
}
