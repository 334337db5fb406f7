import { expect, it } from 'vitest'
import { createLog } from './log.ts'

it('logs an error with its causes, without the secrets that it quotes or carries', () => {
  let line = ''
  const log = createLog('info', { write: (text) => (line += text) })
  const quoted = `eyJhbGciOiJkaXIifQ..aXY.c2VjcmV0.dGFn ref-${'ab'.repeat(32)} redis://:hunter2@host me@example.org`
  const cause = Object.assign(new Error(quoted), {
    code: 'EPIPE',
    request: { headers: { authorization: 'hunter2' } },
  })
  log.error({ error: new TypeError('fetch failed', { cause }) }, 'request failed')

  expect(JSON.parse(line)).toMatchObject({
    level: 'error',
    error: {
      message: 'fetch failed',
      causes: [{ code: 'EPIPE', message: '[token] [token] redis://[credentials]@host [email]' }],
    },
  })
  expect(line).not.toContain('hunter2')
})
