import { defineConfig } from 'vitest/config'
import { NODE_FLAGS } from '../../scripts/node-flags.ts'

/** Apart from the other projects, since it runs only in the namespace that `npm run test:production` makes. */
export default defineConfig({
  test: {
    name: 'production',
    include: ['tests/production/*.test.ts'],
    globalSetup: 'tests/production/rig/global-setup.ts',
    // Each file puts a proxy on port 443.
    fileParallelism: false,
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 150 } },
    execArgv: NODE_FLAGS,
  },
})
