import { generateKeyPairSync } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { loadConfig } from './load-config.ts'
import { SETTINGS } from './settings.ts'

const HTTPS = { PUBLIC_URL: 'https://id.example.org', COOKIE_SECRET: 'x'.repeat(32) }

function problemsWith(env) {
  try {
    loadConfig(env)
    return ''
  } catch (error) {
    return error.message
  }
}
const namesIn = (message) => message.match(/(?<=^ {2})[A-Z_\d]+/gm) ?? []

it('needs no setting, and takes an empty one as unset', () => {
  expect(loadConfig({ REDIS_URL: ' ' })).toMatchObject({
    publicUrl: 'http://127.0.0.1:3000',
    listenHost: '127.0.0.1',
    port: 3000,
    redisUrl: undefined,
    sandbox: undefined,
  })
})

it('derives the port and the URL from each other', () => {
  expect(loadConfig({ PORT: '4000' }).publicUrl).toBe('http://127.0.0.1:4000')
  expect(loadConfig({ PUBLIC_URL: 'http://localhost:4100/' })).toMatchObject({
    publicUrl: 'http://127.0.0.1:4100',
    port: 4100,
  })
  expect(loadConfig(HTTPS)).toMatchObject({ port: 3000, listenHost: '0.0.0.0', isLoopback: false })
})

it('reads NEXT_PUBLIC_PDS_URL when PDS_URL is unset', () => {
  const NEXT_PUBLIC_PDS_URL = 'https://one.example.org/'
  expect(loadConfig({ NEXT_PUBLIC_PDS_URL }).pdsUrl).toBe('https://one.example.org')
  expect(loadConfig({ NEXT_PUBLIC_PDS_URL, PDS_URL: 'https://two.example.org' }).pdsUrl).toBe(
    'https://two.example.org',
  )
})

it('reads Vercel’s names for Upstash only when no other store is named', () => {
  const vercel = { KV_REST_API_URL: 'https://vercel.upstash.io/', KV_REST_API_TOKEN: 'vercel' }
  const own = { UPSTASH_REDIS_REST_URL: 'https://own.upstash.io', UPSTASH_REDIS_REST_TOKEN: 'own' }
  const REDIS_URL = 'redis://localhost'
  expect(loadConfig(vercel).upstash).toEqual({ url: 'https://vercel.upstash.io', token: 'vercel' })
  expect(loadConfig({ ...vercel, ...own, REDIS_URL }).upstash.token).toBe('own')
  expect(loadConfig({ ...vercel, REDIS_URL }).upstash).toBeUndefined()
  expect(loadConfig({ KV_REST_API_URL: 'unused', REDIS_URL }).upstash).toBeUndefined()
})

it('names every wrong setting at once, and quotes none', () => {
  const wrong = {
    PORT: '70000',
    ATPROTO_PRIVATE_KEY: '{"d":"hunter2"',
    PLC_URL: 'https://plc.example.org/hunter2',
    DNS_SERVERS: 'hunter2',
    REDIS_URL: 'http://:hunter2@host',
    DATABASE_URL: 'mysql://root:hunter2@host',
    TRUSTED_PROXIES: '10.0.0.0/99',
    TERMS_URL: 'javascript:hunter2',
    SANDBOX: 'hunter2',
    EVM_RPC_URL_BASE: 'https://base.example.org/hunter2',
    EVM_RPC_URL_10: 'wss://optimism.example.org/hunter2',
  }
  expect(namesIn(problemsWith(wrong))).toEqual(Object.keys(wrong))
  expect(problemsWith(wrong)).not.toContain('hunter2')
})

it.each([
  [{ ...HTTPS, COOKIE_SECRET: undefined }, 'COOKIE_SECRET'],
  [{ ...HTTPS, COOKIE_SECRET: 'x'.repeat(31) }, 'COOKIE_SECRET'],
  [{ ...HTTPS, SANDBOX: '1' }, 'SANDBOX'],
  [{ ...HTTPS, PUBLIC_URL: 'https://127.0.0.1' }, 'PUBLIC_URL'],
  [{ ...HTTPS, PUBLIC_URL: 'https://signet.local' }, 'PUBLIC_URL'],
  [{ PUBLIC_URL: 'http://id.example.org' }, 'PUBLIC_URL'],
  [{ UPSTASH_REDIS_REST_URL: 'https://name.upstash.io' }, 'UPSTASH_REDIS_REST_TOKEN'],
  [{ KV_REST_API_URL: 'https://name.upstash.io' }, 'KV_REST_API_TOKEN'],
  [{ KV_REST_API_URL: 'name.upstash.io', KV_REST_API_TOKEN: 'x' }, 'KV_REST_API_URL'],
  [{ GROUP_PDS_URL: 'https://pds.example.org/xrpc' }, 'GROUP_PDS_URL'],
  [{ FILES_BUCKET: 'files', FILES_BUCKET_KEY_ID: 'x' }, 'FILES_BUCKET_SECRET'],
  [{ FILES_BUCKET: 'files', FILES_BUCKET_SECRET: 'x' }, 'FILES_BUCKET_KEY_ID'],
])('refuses %j', (env, name) => {
  expect(namesIn(problemsWith(env))).toEqual([name])
})

describe('the client key', () => {
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  const jwk = privateKey.export({ format: 'jwk' })
  const pem = privateKey.export({ format: 'pem', type: 'pkcs8' })

  it.each([
    ['PKCS#8', pem],
    [
      'SEC1 after its parameters',
      `-----BEGIN EC PARAMETERS-----\nBggqhkjOPQMBBw==\n-----END EC PARAMETERS-----\n${privateKey.export({ format: 'pem', type: 'sec1' })}`,
    ],
    ['PEM with CRLF', pem.replaceAll('\n', '\r\n')],
    ['PEM with escaped line breaks', pem.replaceAll('\n', '\\n')],
    ['PEM on one line', pem.replaceAll('\n', ' ')],
    ['JWK', JSON.stringify(jwk)],
  ])('is read from %s', (_form, ATPROTO_PRIVATE_KEY) => {
    expect(loadConfig({ ATPROTO_PRIVATE_KEY }).clientKeys).toEqual([jwk])
  })

  it('must be private and on P-256', () => {
    const other = generateKeyPairSync('ed25519').privateKey.export({ format: 'pem', type: 'pkcs8' })
    for (const ATPROTO_PRIVATE_KEY of [
      other,
      JSON.stringify(publicKey.export({ format: 'jwk' })),
    ]) {
      expect(problemsWith({ ATPROTO_PRIVATE_KEY })).toContain('must be a P-256 private key')
    }
  })
})

it('has every setting in .env.local.example and in the manual', () => {
  const example = readFileSync('.env.local.example', 'utf8')
  expect(example.match(/(?<=^# )[A-Z_]+(?==)/gm).sort()).toEqual(Object.keys(SETTINGS).sort())
  const manual = readFileSync('docs/configuration.md', 'utf8')
  expect(Object.keys(SETTINGS).filter((name) => !manual.includes(`\`${name}\``))).toEqual([])
})
