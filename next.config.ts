import type { NextConfig } from 'next'
import createNextIntlPlugin from 'next-intl/plugin'
import { SECURITY_HEADERS } from './src/lib/platform/http/security-headers.ts'
import { SERVING_OPTIONS } from './src/server/http/next-options.ts'
import { ROUTE_FILES } from './src/server/http/route-names.ts'
import { listPageRoutes } from './src/server/pages/page-routes.ts'

const config: NextConfig = {
  ...SERVING_OPTIONS,
  agentRules: false,
  env: {
    SIGNET_PAGE_ROUTES: JSON.stringify(listPageRoutes('src/app')),
    SIGNET_ROUTES: JSON.stringify(listPageRoutes('src/app', ROUTE_FILES)),
  },
  // In development Next prints each URL, and this one holds the authorization code.
  logging: { incomingRequests: { ignore: [/\/oauth\/callback/] } },
  serverExternalPackages: ['@electric-sql/pglite', '@graphql-yoga/render-graphiql'],
  experimental: {
    // With `agentRules` above, this keeps `next dev` from writing an AGENTS.md into the checkout.
    agentUpgrade: false,
    // They are most of a build's size, and nothing reads them.
    turbopackSourceMaps: process.env.NODE_ENV === 'development',
    // Writing it adds a sixth to a first build, and most builds are first ones.
    turbopackFileSystemCacheForBuild: false,
  },
  // `npm test` runs the type check, so a first start need not wait for it.
  typescript: { ignoreBuildErrors: true },
  headers: () => [
    {
      source: '/:path*',
      headers: Object.entries(SECURITY_HEADERS).map(([key, value]) => ({ key, value })),
    },
  ],
}

export default createNextIntlPlugin('./src/server/pages/intl-request.ts')(config)
