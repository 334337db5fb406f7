import { isIP } from 'node:net'
import { isAtprotoDid } from '@atproto/did'
import ipaddr from 'ipaddr.js'
import { z } from 'zod'
import { LOG_LEVELS } from '../log.ts'
import { parseClientKey } from './client-key.ts'

const url = (protocol: RegExp, example: string) =>
  z.url({ protocol, error: `must be a URL such as ${example}`, abort: true })

const origin = (example: string) =>
  url(/^https?$/, example)
    .transform((text) => new URL(text))
    .refine((parsed) => parsed.href === `${parsed.origin}/`, `must have no path, as in ${example}`)
    .transform((parsed) => parsed.origin)

const link = url(/^(https?|mailto)$/, 'https://example.org/page')

const stream = (example: string) => url(/^(wss?|https?)$/, example)

const wholeNumber = (max: number, min = 1) => {
  const error = `must be a whole number from ${min} to ${max}`
  return z
    .string()
    .regex(/^\d+$/, error)
    .transform(Number)
    .refine((value) => value >= min && value <= max, error)
}

const list = (isValid: (item: string) => boolean, expected: string) =>
  z
    .string()
    .transform((text) => text.split(/[\s,]+/).filter(Boolean))
    .refine((items) => items.every(isValid), `must be a comma-separated list of ${expected}`)
    .default([])

const clientKey = z.string().transform((text, context) => {
  const key = parseClientKey(text)
  if (key) return key
  context.addIssue('must be a P-256 private key, as PEM or JWK')
  return z.NEVER
})

const isHost = (item: string) => URL.parse(`http://${item}`)?.host === item
const isAddressOrRange = (item: string) => isIP(item) > 0 || ipaddr.isValidCIDR(item)
const isDnsServer = (item: string) =>
  isIP(item) > 0 || isIP(item.replace(/^\[?(.*?)\]?:\d+$/, '$1')) > 0

/** Each setting that has a fixed name. `.env.local.example` lists the same names. */
export const SETTINGS = {
  PUBLIC_URL: origin('https://id.example.org').optional(),
  PORT: wholeNumber(65_535).optional(),
  LISTEN_HOST: z.string().refine(isIP, 'must be an IP address such as 0.0.0.0').optional(),
  DATA_DIR: z.string().default('data'),
  COOKIE_SECRET: z.string().optional(),
  COOKIE_SECRET_PREVIOUS: z.string().optional(),
  ATPROTO_PRIVATE_KEY: clientKey.optional(),
  ATPROTO_PRIVATE_KEY_PREVIOUS: clientKey.optional(),
  TRANSITION_SCOPE_HOSTS: list((item) => item === '*' || isHost(item), 'host names, or *'),
  PDS_URL: origin('https://bsky.social').optional(),
  NEXT_PUBLIC_PDS_URL: origin('https://bsky.social').optional(),
  PLC_URL: origin('https://plc.directory').default('https://plc.directory'),
  DNS_SERVERS: list(isDnsServer, 'IP addresses, each with an optional port'),
  WALLETCONNECT_PROJECT_ID: z
    .string()
    .regex(/^[\w-]+$/, 'must be the id of a WalletConnect project')
    .optional(),
  MAP_TILE_URL: z
    .string()
    .regex(
      /^https?:\/\/[\w.:-]+\/(?=.*\{z\})(?=.*\{x\})(?=.*\{y\})[^\s]+$/,
      'must be a URL such as https://tiles.example.org/{z}/{x}/{y}.png',
    )
    .optional(),
  MAP_ATTRIBUTION: z.string().default(''),
  GROUP_QUOTA: wholeNumber(10_000, 0).default(10),
  GROUP_PDS_URL: origin('https://pds.example.org').optional(),
  GROUP_PDS_INVITE_CODE: z.string().optional(),
  GROUP_ADMIN_PASSWORD: z.string().min(16, 'must have at least 16 characters').optional(),
  GROUP_SERVICE_URL: origin('https://groups.certified.app').optional(),
  GROUP_SERVICE_DID: z.string().refine(isAtprotoDid, 'must be a did:web or a did:plc').optional(),
  FILES_UPLOADERS: list((item) => item === '*' || isAtprotoDid(item), 'DIDs, or *'),
  FILES_QUOTA_MB: wholeNumber(100_000_000).default(5120),
  FILES_BROKER_DID: z.string().refine(isAtprotoDid, 'must be a did:web or a did:plc').optional(),
  FILES_BUCKET: z
    .string()
    .regex(/^[\w.-]+$/, 'must be the name of a bucket')
    .optional(),
  FILES_BUCKET_URL: url(/^https?$/, 'https://s3.example.org').optional(),
  FILES_BUCKET_REGION: z.string().default('us-east-1'),
  FILES_BUCKET_KEY_ID: z.string().optional(),
  FILES_BUCKET_SECRET: z.string().optional(),
  REDIS_URL: url(/^rediss?$/, 'redis://localhost:6379').optional(),
  UPSTASH_REDIS_REST_URL: origin('https://name.upstash.io').optional(),
  UPSTASH_REDIS_REST_TOKEN: z.string().optional(),
  // Vercel sets these unasked, so they are checked only when they are the ones in use.
  KV_REST_API_URL: z.string().optional(),
  KV_REST_API_TOKEN: z.string().optional(),
  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'must be a URL such as postgres://user:password@host/signet')
    .optional(),
  RELAY_URL: list((item) => stream('').safeParse(item).success, 'URLs such as wss://bsky.network'),
  JETSTREAM_URL: stream('wss://jetstream2.us-east.bsky.network').optional(),
  TAP_URL: stream('http://localhost:2480').optional(),
  TAP_ADMIN_PASSWORD: z.string().optional(),
  LABELER_DIDS: list(isAtprotoDid, 'DIDs'),
  LEXICON_DIR: z.string().optional(),
  INDEX_VALIDATION: z
    .enum(['off', 'warn', 'enforce'], 'must be off, warn or enforce')
    .default('warn'),
  INDEX_JOBS_IN_APP: z.stringbool('must be true or false').default(true),
  INDEX_PORT: wholeNumber(65_535).default(3001),
  METRICS_TOKEN: z.string().optional(),
  TRUSTED_PROXIES: list(isAddressOrRange, 'IP addresses or ranges such as 10.0.0.0/8'),
  SIGN_IN_RATE_LIMIT: wholeNumber(1_000_000).default(30),
  LOOKUP_RATE_LIMIT: wholeNumber(1_000_000).default(600),
  ACCOUNT_RATE_LIMIT: wholeNumber(1_000_000).optional(),
  GROUP_RATE_LIMIT: wholeNumber(1_000_000).default(600),
  TERMS_URL: link.optional(),
  PRIVACY_URL: link.optional(),
  FEEDBACK_URL: link.optional(),
  LOG_LEVEL: z.enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(', ')}`).default('info'),
  SANDBOX: z.stringbool('must be true or false').default(false),
  SANDBOX_INBOX_URL: origin('http://127.0.0.1:2585').optional(),
  SANDBOX_ACCOUNTS: list(isHost, 'handles'),
}

export type SettingName = keyof typeof SETTINGS
export type Settings = { [Name in SettingName]: z.output<(typeof SETTINGS)[Name]> }
