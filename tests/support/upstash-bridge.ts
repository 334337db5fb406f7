import { json } from 'node:stream/consumers'
import { serveHttp } from '#sandbox/loopback.ts'

const token = 'bridge-token'

/** Upstash's REST protocol in front of a real Redis, so that its real client can be tested. */
export async function startUpstashBridge(stack: AsyncDisposableStack, redis) {
  const encode = (reply) => {
    if (Array.isArray(reply)) return reply.map(encode)
    return typeof reply === 'string' && reply !== 'OK'
      ? Buffer.from(reply).toString('base64')
      : reply
  }

  const { port } = await serveHttp(stack, 0, async (request, response) => {
    const answer = (status, body) => response.writeHead(status).end(JSON.stringify(body))
    if (request.headers.authorization !== `Bearer ${token}`) {
      return answer(401, { error: 'Unauthorized' })
    }
    try {
      const reply = await redis.call(...(await json(request)))
      answer(200, {
        result: request.headers['upstash-encoding'] === 'base64' ? encode(reply) : reply,
      })
    } catch (error) {
      answer(400, { error: error.message })
    }
  })
  return { url: `http://127.0.0.1:${port}`, token }
}
