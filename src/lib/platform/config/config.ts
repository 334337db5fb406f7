import type { AtprotoDid } from '@atproto/did'
import type { RateLimitName } from '../rate-limit.ts'
import type { Settings } from './settings.ts'

/** The settings once they are checked, with the defaults filled in. `loadConfig` makes it. */
export interface Config {
  /** An origin, with no closing slash. */
  publicUrl: string
  /** Whether `publicUrl` is plain http, which only this machine can reach. */
  isLoopback: boolean
  port: number
  listenHost: string
  trustedProxies: string[]
  dataDir: string
  /** Missing when a secret is to be generated into `dataDir`. */
  secret: string | undefined
  previousSecret: string | undefined
  /** The confidential OAuth client's keys, the current one first. A public client has none. */
  clientKeys: NonNullable<Settings['ATPROTO_PRIVATE_KEY']>[]
  transitionScopeHosts: string[]
  /** The host on which new accounts are made. */
  pdsUrl: string
  plcUrl: string
  dnsServers: string[]
  /** The operator's own nodes, by chain id. */
  rpcUrls: ReadonlyMap<number, string>
  walletConnectProjectId: string | undefined
  mapTiles: { url: string; origin: string; attribution: string } | undefined
  groups: GroupConfig
  index: IndexConfig
  files: FileConfig
  redisUrl: string | undefined
  upstash: { url: string; token: string } | undefined
  /** Missing when the embedded database is used. */
  databaseUrl: string | undefined
  metricsToken: string | undefined
  /** Calls a minute. */
  rateLimits: Record<RateLimitName, number>
  links: Record<'terms' | 'privacy' | 'feedback', string | undefined>
  logLevel: Settings['LOG_LEVEL']
  /** Set only on the local network, where Signet reaches loopback and nothing else. */
  sandbox: { inboxUrl: string | undefined; accounts: string[] } | undefined
}

export interface GroupConfig {
  /** How many groups one account may own. */
  quota: number
  /** The host on which groups' accounts are made. */
  pdsUrl: string
  inviteCode: string | undefined
  adminPassword: string | undefined
  /** Someone else's group service, which pages then use in place of the built-in one. */
  outside: { url: string; did: string } | undefined
}

export interface IndexConfig {
  relayUrls: string[]
  jetstreamUrl: string | undefined
  tap: { url: string; password: string | undefined } | undefined
  labelers: AtprotoDid[]
  lexiconDir: string | undefined
  validation: Settings['INDEX_VALIDATION']
  hasJobsInApp: boolean
  port: number
  /** How many events go into one transaction. */
  batchSize: number
}

export interface FileConfig {
  /** DIDs, or `*` for anyone. */
  uploaders: string[]
  quotaBytes: number
  brokerDid: string | undefined
  /** Missing when files are kept in the data folder. */
  bucket: BucketConfig | undefined
}

export interface BucketConfig {
  name: string
  url: string | undefined
  region: string
  /** Missing when the AWS SDK is to find them, as it does for a role. */
  credentials: { accessKeyId: string; secretAccessKey: string } | undefined
}
