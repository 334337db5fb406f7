import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'

const SIGNET = resolve('bin/signet.js')

/** With these, a test that names no network of its own can still reach nothing but loopback. */
const NO_NETWORK = { SANDBOX: 'true', PLC_URL: 'http://127.0.0.1:9', DNS_SERVERS: '127.0.0.1:9' }

/** Runs the built CLI in `dir`. */
export function createCli(dir, settings = {}) {
  /** `answer` is given what comes on stderr, and what it returns is typed in. */
  async function signet(args, { input = '', env, answer, node = process.execPath } = {}) {
    const words = typeof args === 'string' ? args.split(' ') : args
    const child = spawn(node, [SIGNET, ...words], {
      cwd: dir,
      env: { ...NO_NETWORK, ...settings, ...env },
    })
    const chunks = []
    let stderr = ''
    child.stdout.on('data', (chunk) => chunks.push(chunk))
    child.stderr.on('data', async (chunk) => {
      stderr += chunk
      const typed = await answer?.(String(chunk))
      if (typed) child.stdin.write(`${typed}\n`)
    })
    // A command that fails early does not read its input.
    child.stdin.on('error', () => undefined)
    if (!answer) child.stdin.end(input)
    const [status] = await once(child, 'close')
    const bytes = Buffer.concat(chunks)
    const stdout = bytes.toString()
    const json = /^[{[]\n/.test(stdout) ? JSON.parse(stdout) : undefined
    return { status, bytes, stdout, stderr, json, code: /^(\w+): /m.exec(stderr)?.[1] }
  }

  function save(name, content) {
    const isRaw = typeof content === 'string' || content instanceof Uint8Array
    writeFileSync(join(dir, name), isRaw ? content : JSON.stringify(content))
    return name
  }

  return { signet, save }
}
