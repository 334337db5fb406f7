import type { NextConfig } from 'next'
import createNextIntlPlugin from 'next-intl/plugin'

/** For every answer. A page's CSP has a nonce, so that comes from `src/proxy.ts`. */
const SECURITY_HEADERS = {
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
  // Under `no-referrer`, browsers would send `Origin: null` with Signet's own forms.
  'referrer-policy': 'same-origin',
  'cross-origin-opener-policy': 'same-origin-allow-popups',
  'permissions-policy': 'camera=(), microphone=(), geolocation=()',
  // Browsers ignore this over http, so one build serves both kinds of deployment.
  'strict-transport-security': 'max-age=31536000',
}

const config: NextConfig = {
  poweredByHeader: false,
  agentRules: false,
  // Metadata goes in the head for every reader: link previews are made by more bots than Next knows.
  htmlLimitedBots: /.*/,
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
