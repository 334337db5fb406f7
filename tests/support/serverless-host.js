import { subscribe } from 'node:diagnostics_channel'
import { writeSync } from 'node:fs'

// Loaded ahead of Next, this does what Vercel does: it hands Next a `waitUntil`, and pauses the
// process once a request is answered and that work is done. Only a request with `x-pause` counts.
let pending = 0
let mode

function hold(work) {
  pending++
  void work.finally(() =>
    setImmediate(() => {
      if (--pending > 0) return
      writeSync(1, '\npaused\n')
      process.kill(process.pid, 'SIGSTOP')
    }),
  )
}

subscribe('http.server.request.start', ({ request, response }) => {
  mode = request.headers['x-pause']
  if (mode) hold(new Promise((resolve) => response.once('close', resolve)))
})

globalThis[Symbol.for('@next/request-context')] = {
  get: () => ({ waitUntil: (work) => mode === 'when-done' && hold(work) }),
}
