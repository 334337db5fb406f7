import type { NextConfig } from 'next'
import createNextIntlPlugin from 'next-intl/plugin'
import { SECURITY_HEADERS } from './src/lib/platform/http/security-headers.ts'

const config: NextConfig = {
  poweredByHeader: false,
  agentRules: false,
  // Metadata goes in the head for every reader: link previews are made by more bots than Next knows.
  htmlLimitedBots: /.*/,
  // In development Next prints each URL, and this one holds the authorization code.
  logging: { incomingRequests: { ignore: [/\/oauth\/callback/] } },
  images: { unoptimized: true },
  serverExternalPackages: ['@electric-sql/pglite'],
  // `npm test` runs the type check, so a first start need not wait for it.
  typescript: { ignoreBuildErrors: true },
  headers: () => [
    {
      source: '/:path*',
      headers: Object.entries(SECURITY_HEADERS).map(([key, value]) => ({ key, value })),
    },
  ],
}

export default createNextIntlPlugin('./src/server/intl-request.ts')(config)
