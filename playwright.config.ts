import { defineConfig } from '@playwright/test'
import { chromiumOptions } from './tests/support/chromium.ts'

export default defineConfig({
  testDir: 'tests/e2e',
  // Each worker holds one local network and one app, which its files share.
  workers: 2,
  timeout: 240_000,
  expect: { timeout: 20_000 },
  forbidOnly: true,
  reporter: 'list',
  use: { launchOptions: chromiumOptions(), actionTimeout: 30_000, screenshot: 'only-on-failure' },
})
