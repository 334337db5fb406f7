import { resolve } from 'node:path'
import { isAtprotoDid } from '@atproto/did'
import { serviceDid } from '#lib/core/identity/service-document.ts'
import { StartupError } from '../startup-error.ts'
import type { Config, FileConfig } from './config.ts'
import { readRpcUrls } from './rpc-urls.ts'
import { SETTINGS, type SettingName, type Settings } from './settings.ts'
import { readUpstash } from './upstash.ts'

export type Environment = Record<string, string | undefined>

type Problem = [SettingName, string]

const MIN_SECRET_LENGTH = 32
const LOOPBACK_HOSTS = ['127.0.0.1', '[::1]', 'localhost']

/** Names all the wrong settings at once. */
export function loadConfig(env: Environment): Config {
  const { config, problems } = checkSettings(env)
  if (config) return config
  const lines = problems.map(([name, problem]) => `  ${name} ${problem}`)
  throw new StartupError(['Signet cannot start with these settings:', ...lines].join('\n'))
}

/** The config, or else what is wrong with each setting. Their values are never quoted. */
export function checkSettings(env: Environment) {
  const problems: Problem[] = []
  const entries = Object.entries(SETTINGS).map(([name, schema]) => {
    const result = schema.safeParse(env[name]?.trim() || undefined)
    if (result.success) return [name, result.data]
    problems.push([name as SettingName, result.error.issues[0]?.message ?? 'is not valid'])
    return [name, schema.parse(undefined)]
  })
  const settings = Object.fromEntries(entries) as Settings

  for (const conflict of findConflicts(settings)) {
    if (!problems.some(([name]) => name === conflict[0])) problems.push(conflict)
  }
  const rpc = readRpcUrls(env)
  const all = [...problems, ...rpc.problems]
  return { config: all.length === 0 ? toConfig(settings, rpc.urls) : undefined, problems: all }
}

function* findConflicts(settings: Settings): Generator<Problem> {
  const { protocol, hostname } = new URL(settings.PUBLIC_URL ?? 'http://127.0.0.1')
  if (protocol === 'https:') {
    if ((settings.COOKIE_SECRET?.length ?? 0) < MIN_SECRET_LENGTH) {
      yield [
        'COOKIE_SECRET',
        `must have at least ${MIN_SECRET_LENGTH} characters on an https PUBLIC_URL (openssl rand -base64 32)`,
      ]
    }
    if (settings.SANDBOX) yield ['SANDBOX', 'must be off on an https PUBLIC_URL']
    if (!isPublicName(hostname)) {
      yield ['PUBLIC_URL', 'must name a public domain when it is https: a PDS accepts no other']
    }
  } else if (!LOOPBACK_HOSTS.includes(hostname)) {
    yield ['PUBLIC_URL', 'must be https, unless its host is 127.0.0.1: a PDS accepts no other']
  }
  if (settings.ATPROTO_PRIVATE_KEY_PREVIOUS && !settings.ATPROTO_PRIVATE_KEY) {
    yield ['ATPROTO_PRIVATE_KEY', 'must be set along with ATPROTO_PRIVATE_KEY_PREVIOUS']
  }
  if (settings.GROUP_SERVICE_DID && !settings.GROUP_SERVICE_URL) {
    yield ['GROUP_SERVICE_URL', 'must be set along with GROUP_SERVICE_DID']
  }
  if (settings.FILES_BUCKET_URL && !settings.FILES_BUCKET) {
    yield ['FILES_BUCKET', 'must be set along with FILES_BUCKET_URL']
  }
  if (settings.FILES_BUCKET && settings.FILES_BUCKET_KEY_ID && !settings.FILES_BUCKET_SECRET) {
    yield ['FILES_BUCKET_SECRET', 'must be set along with FILES_BUCKET_KEY_ID']
  }
  if (settings.FILES_BUCKET && settings.FILES_BUCKET_SECRET && !settings.FILES_BUCKET_KEY_ID) {
    yield ['FILES_BUCKET_KEY_ID', 'must be set along with FILES_BUCKET_SECRET']
  }
  const { problem } = readUpstash(settings)
  if (problem) yield problem
}

function isPublicName(hostname: string): boolean {
  return (
    /\.[a-z][^.]*$/.test(hostname) && !/\.(test|local|localhost|invalid|example)$/.test(hostname)
  )
}

function toFileConfig(settings: Settings): FileConfig {
  const { FILES_UPLOADERS: listed, FILES_BUCKET: name, FILES_BUCKET_URL: url } = settings
  const { FILES_BUCKET_KEY_ID: accessKeyId, FILES_BUCKET_SECRET: secretAccessKey } = settings
  const region = settings.FILES_BUCKET_REGION
  const credentials = accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey } : undefined
  return {
    uploaders: settings.SANDBOX && listed.length === 0 ? ['*'] : listed,
    quotaBytes: settings.FILES_QUOTA_MB * 1024 * 1024,
    brokerDid: settings.FILES_BROKER_DID,
    bucket: name ? { name, url, region, credentials } : undefined,
  }
}

function toConfig(settings: Settings, rpcUrls: ReadonlyMap<number, string>): Config {
  const url = new URL(settings.PUBLIC_URL ?? `http://127.0.0.1:${settings.PORT ?? 3000}`)
  // OAuth loopback clients may only redirect to an address, never to this name:
  // https://www.rfc-editor.org/rfc/rfc8252#section-8.3
  if (url.hostname === 'localhost') url.hostname = '127.0.0.1'
  const isLoopback = url.protocol === 'http:'
  const pdsUrl = settings.PDS_URL ?? settings.NEXT_PUBLIC_PDS_URL ?? 'https://bsky.social'
  const { GROUP_SERVICE_URL: groupsUrl, MAP_TILE_URL: tileUrl, TAP_URL: tapUrl } = settings
  // An operator who has raised the limit for strangers would not want less for people who sign in.
  const accountLimit = settings.ACCOUNT_RATE_LIMIT ?? Math.max(3000, 5 * settings.LOOKUP_RATE_LIMIT)

  return {
    publicUrl: url.origin,
    isLoopback,
    port: settings.PORT ?? (isLoopback ? Number(url.port || 80) : 3000),
    listenHost:
      settings.LISTEN_HOST ?? (isLoopback ? url.hostname.replace(/[[\]]/g, '') : '0.0.0.0'),
    dataDir: resolve(settings.DATA_DIR),
    secret: settings.COOKIE_SECRET,
    previousSecret: settings.COOKIE_SECRET_PREVIOUS,
    clientKeys: [settings.ATPROTO_PRIVATE_KEY, settings.ATPROTO_PRIVATE_KEY_PREVIOUS].filter(
      (key) => key !== undefined,
    ),
    transitionScopeHosts: settings.TRANSITION_SCOPE_HOSTS,
    pdsUrl,
    plcUrl: settings.PLC_URL,
    dnsServers: settings.DNS_SERVERS,
    rpcUrls,
    walletConnectProjectId: settings.WALLETCONNECT_PROJECT_ID,
    mapTiles: tileUrl
      ? { url: tileUrl, origin: new URL(tileUrl).origin, attribution: settings.MAP_ATTRIBUTION }
      : undefined,
    groups: {
      quota: settings.GROUP_QUOTA,
      pdsUrl: settings.GROUP_PDS_URL ?? pdsUrl,
      inviteCode: settings.GROUP_PDS_INVITE_CODE,
      adminPassword: settings.GROUP_ADMIN_PASSWORD,
      outside: groupsUrl
        ? { url: groupsUrl, did: settings.GROUP_SERVICE_DID ?? serviceDid(groupsUrl) }
        : undefined,
    },
    index: {
      relayUrls: settings.RELAY_URL,
      jetstreamUrl: settings.JETSTREAM_URL,
      tap: tapUrl ? { url: tapUrl, password: settings.TAP_ADMIN_PASSWORD } : undefined,
      labelers: settings.LABELER_DIDS.filter(isAtprotoDid),
      lexiconDir: settings.LEXICON_DIR && resolve(settings.LEXICON_DIR),
      validation: settings.INDEX_VALIDATION,
      hasJobsInApp: settings.INDEX_JOBS_IN_APP || !settings.DATABASE_URL,
      port: settings.INDEX_PORT,
      // The embedded database works on the app's own thread, where requests wait for each batch.
      batchSize: settings.DATABASE_URL ? 1000 : 100,
    },
    metricsToken: settings.METRICS_TOKEN,
    files: toFileConfig(settings),
    redisUrl: settings.REDIS_URL,
    upstash: readUpstash(settings).upstash,
    databaseUrl: settings.DATABASE_URL,
    trustedProxies: settings.TRUSTED_PROXIES,
    rateLimits: {
      signIn: settings.SIGN_IN_RATE_LIMIT,
      lookup: settings.LOOKUP_RATE_LIMIT,
      picture: 2 * accountLimit,
      account: accountLimit,
      accountsAtAddress: 5 * accountLimit,
      badCredentials: settings.LOOKUP_RATE_LIMIT,
      badIssuer: 10,
      group: settings.GROUP_RATE_LIMIT,
    },
    links: {
      terms: settings.TERMS_URL,
      privacy: settings.PRIVACY_URL,
      feedback: settings.FEEDBACK_URL,
    },
    logLevel: settings.LOG_LEVEL,
    sandbox: settings.SANDBOX
      ? { inboxUrl: settings.SANDBOX_INBOX_URL, accounts: settings.SANDBOX_ACCOUNTS }
      : undefined,
  }
}
