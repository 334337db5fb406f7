import Bowser from 'bowser'
import type { Grant } from './grants.ts'

export interface Device {
  id: string
  isCurrent: boolean
  browser: string | null
  system: string | null
  isMobile: boolean
  signedInAt: string
  /** When its token was last renewed, which happens about hourly while it is in use. */
  activeAt: string
}

export function describeDevice(grant: Grant, currentId: string): Device {
  const agent = grant.userAgent ? Bowser.parse(grant.userAgent) : undefined
  return {
    id: grant.id,
    isCurrent: grant.id === currentId,
    browser: agent?.browser.name || null,
    system: agent?.os.name || null,
    isMobile: agent?.platform.type === 'mobile' || agent?.platform.type === 'tablet',
    signedInAt: new Date(grant.createdAt).toISOString(),
    activeAt: new Date(grant.refreshedAt).toISOString(),
  }
}
