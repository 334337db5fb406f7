import { request as forward } from 'node:http'
import { serveHttp } from '#sandbox/loopback.ts'
import { answerWith } from './faults.ts'

/** Sends a page's POSTs through a proxy that refuses large bodies, as nginx does unless told not to. */
export async function limitBodies(stack, page, app) {
  const proxy = { maxBytes: 1024 * 1024, refuse: answerWith(413, '<h1>Too large</h1>'), passed: [] }
  const { port } = await serveHttp(stack, 0, (request, response) => {
    const { url, method, headers } = request
    const bytes = Number(headers['content-length'])
    if (bytes > proxy.maxBytes) {
      return void request.resume().on('end', () => proxy.refuse(request, response))
    }
    proxy.passed.push(bytes)
    request.pipe(
      forward(app.url + url, { method, headers }, (answer) => {
        answer.pipe(response.writeHead(answer.statusCode, answer.headers))
      }),
    )
  })
  await page.route(`${app.url}/api/**`, (route) => {
    const url = Object.assign(new URL(route.request().url()), { port })
    return route.request().method() === 'POST'
      ? route.continue({ url: url.href })
      : route.fallback()
  })
  return proxy
}

export const PROXY_REFUSED = 'The server in front of Signet refused this as too large.'
