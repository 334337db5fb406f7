import { defineConfig } from '@playwright/test'
import { chromiumOptions } from './tests/support/chromium.ts'

export default defineConfig({
  testDir: 'tests/e2e',
  // One worker holds one local network and one app, which all the files share.
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 20_000 },
  forbidOnly: true,
  reporter: 'list',
  use: { launchOptions: chromiumOptions(), actionTimeout: 30_000, screenshot: 'only-on-failure' },
})
