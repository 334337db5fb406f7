import { defineConfig } from 'vitest/config'
import { NODE_FLAGS } from './scripts/node-flags.ts'

// Vite would give the source the package's other build, whose types Yoga does not take for its own.
const resolve = { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] }

// Loading the PDS anew for each file would take longer than many of them run.
const isolate = false

export default defineConfig({
  test: {
    projects: [
      {
        resolve,
        test: {
          name: 'unit',
          isolate,
          include: ['src/**/*.test.ts'],
          testTimeout: 30_000,
          execArgv: NODE_FLAGS,
        },
      },
      {
        resolve,
        test: {
          name: 'integration',
          isolate,
          include: ['tests/integration/**/*.test.ts'],
          globalSetup: 'tests/support/global-setup.ts',
          setupFiles: 'tests/support/cheap-passwords.ts',
          testTimeout: 90_000,
          hookTimeout: 180_000,
          expect: { poll: { timeout: 30_000, interval: 150 } },
          execArgv: NODE_FLAGS,
        },
      },
    ],
    // A third fills the time that the others spend waiting on servers.
    maxWorkers: 3,
  },
})
