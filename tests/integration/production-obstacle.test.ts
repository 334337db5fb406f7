import { execFile } from 'node:child_process'
import { existsSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'
import { tempDir } from '../support/temp-dir.ts'

const REFUSAL = 'unshare: unshare failed: Operation not permitted'

it('says why the production tests cannot run where a namespace is refused', async ({ skip }) => {
  skip(!existsSync('/proc/net/if_inet6'), 'it needs Linux with IPv6')
  await using stack = new AsyncDisposableStack()
  const folder = tempDir(stack)
  writeFileSync(join(folder, 'unshare'), `#!/bin/sh\necho '${REFUSAL}' >&2\nexit 1\n`, {
    mode: 0o755,
  })
  const run = (...args) =>
    promisify(execFile)(process.execPath, args, {
      env: { PATH: [folder, process.env.PATH].join(delimiter) },
    }).catch((failure) => failure)

  expect(await run('scripts/tasks/test-production.ts')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`no network namespace can be made: ${REFUSAL}`),
  })
})
