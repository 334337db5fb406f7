import { spawn } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { findPort } from '#sandbox/loopback.ts'
import { stopProcess, untilReady } from '../scripts/app-process.ts'

const CONNECTIONS = 32

/** What a browser sends for a page. */
export const BROWSER = {
  accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8',
  'accept-encoding': 'gzip, deflate, br, zstd',
  'accept-language': 'en-CA,en;q=0.9,fr;q=0.8',
}

const BARE_SERVER = `
  const { headers, base64 } = JSON.parse(fs.readFileSync(0, 'utf8'))
  const body = Buffer.from(base64, 'base64')
  http.createServer((request, response) => response.writeHead(200, headers).end(body))
    .listen(process.argv[1], '127.0.0.1')`

/** A Node server that does nothing but send this answer, headers and all. */
export async function startBareServer(stack, { headers, bytes }) {
  const port = await findPort()
  const child = spawn(process.execPath, ['-e', BARE_SERVER, String(port)])
  stack.defer(() => stopProcess(child))
  child.stdin.end(JSON.stringify({ headers, base64: bytes.toString('base64') }))
  await untilReady(
    'The bare server',
    child,
    async () => (await fetch(`http://127.0.0.1:${port}`)).ok,
  )
  return { port, child }
}

/** The processor time of all a process's threads, which Linux gives in hundredths of a second. */
export function processorMs({ pid }) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').replace(/.*\) /s, '').split(' ')
  return (Number(fields[11]) + Number(fields[12])) * 10
}

/** Asks for a page again and again for `ms`. It reads sockets itself, as an HTTP client would be slower than the bare server. */
export async function keepAsking({ port, child }, path, ms) {
  const lines = Object.entries({ host: `127.0.0.1:${port}`, ...BROWSER }).map((pair) =>
    pair.join(': '),
  )
  const request = Buffer.from([`GET ${path} HTTP/1.1`, ...lines, '', ''].join('\r\n'))
  const [startedAt, usedBefore] = [performance.now(), processorMs(child)]
  let views = 0

  function askOnOneConnection() {
    const { promise, resolve, reject } = Promise.withResolvers()
    const socket = connect(Number(port), '127.0.0.1', () => socket.write(request))
    let left = 0
    socket.on('error', reject).on('close', resolve)
    socket.on('data', (chunk) => {
      if (left === 0) {
        const headLength = chunk.indexOf('\r\n\r\n') + 4
        const head = chunk.toString('latin1', 0, headLength)
        const length = /^HTTP\/1\.1 200 .*content-length: (\d+)/is.exec(head)?.[1]
        if (!length) return socket.destroy(new Error(`${path} was not sent whole:\n${head}`))
        left = headLength + Number(length)
      }
      if ((left -= chunk.length) > 0) return
      views++
      if (performance.now() - startedAt < ms) socket.write(request)
      else socket.destroy()
    })
    return promise
  }

  await Promise.all(Array.from({ length: CONNECTIONS }, askOnOneConnection))
  return { views, ms: performance.now() - startedAt, processorMs: processorMs(child) - usedBefore }
}
