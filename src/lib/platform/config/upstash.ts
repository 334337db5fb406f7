import type { Config } from './config.ts'
import { SETTINGS, type SettingName, type Settings } from './settings.ts'

const OWN_NAMES = ['UPSTASH_REDIS_REST_URL', 'UPSTASH_REDIS_REST_TOKEN'] as const
const VERCEL_NAMES = ['KV_REST_API_URL', 'KV_REST_API_TOKEN'] as const

/** Vercel's names come last: 0.1.0 did not read them, and its deployments must keep their store. */
export function readUpstash(settings: Settings): {
  upstash?: Config['upstash']
  problem?: [SettingName, string]
} {
  const isChosen = settings.REDIS_URL || OWN_NAMES.some((name) => settings[name])
  const [urlName, tokenName] = isChosen ? OWN_NAMES : VERCEL_NAMES
  const token = settings[tokenName]
  const { data: url, error } = SETTINGS.UPSTASH_REDIS_REST_URL.safeParse(settings[urlName])
  if (error) return { problem: [urlName, error.issues[0]?.message ?? 'is not valid'] }
  if (url && token) return { upstash: { url, token } }
  if (url) return { problem: [tokenName, `must be set along with ${urlName}`] }
  return token ? { problem: [urlName, `must be set along with ${tokenName}`] } : {}
}
