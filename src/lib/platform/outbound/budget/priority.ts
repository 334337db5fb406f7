import { currentRequest, statedPriority } from '../../request-context.ts'
import type { Allowance, CallKind } from './allowance.ts'

/** From the highest down. `read` is a signed-in person's, and `visit` anyone else's. */
export type Priority = 'essential' | 'write' | 'read' | 'visit' | 'bulk'

export interface Claim {
  priority: Priority
  /** The account or client address whose share the call comes out of. */
  spender?: string
}

/** The part of the allowance that a priority leaves to those above it. */
const RESERVE = { write: 0, read: 0.1, visit: 0.3 }
/** It falls as the window passes, so bulk work goes on at an even pace and does not stop for minutes. */
const BULK_RESERVE = { atStart: 0.8, atEnd: 0.4 }

/** A query that nobody is waiting for, and that says nothing of itself, is bulk work. */
export function claimOf(kind: CallKind): Claim {
  const stated = statedPriority()
  if (stated) return { priority: stated }
  const request = currentRequest()
  if (!request) return { priority: kind === 'procedure' ? 'write' : 'bulk' }
  const spender = request.account ?? request.address?.()
  if (kind === 'procedure') return { priority: 'write', spender }
  if (!request.account) return { priority: 'visit', spender }
  return { priority: request.isChange ? 'write' : 'read', spender }
}

/** So few calls are no flood. It is also how many a process counts before it tells the others. */
export function smallShareOf({ limit }: Allowance): number {
  return Math.max(10, limit / 100)
}

interface Demand {
  priority: Priority
  /** By the same spender at this priority, in this window. */
  spent: number
  /** Calls that come before this one, and that the host's count does not show yet. */
  ahead: number
}

/**
 * How long until a call may go, if nobody else calls meanwhile. No spender takes more than they
 * leave above their reserve, so a flood stops at half, and someone who has taken little gets through.
 */
export function waitFor(allowance: Allowance, demand: Demand, now: number): number {
  const { priority, spent, ahead } = demand
  const { limit, windowMs, isProven } = allowance
  // The host has the last word on a first write, and on a limit that may be another account's.
  const isLeftToHost = (priority === 'write' || !isProven) && spent < smallShareOf(allowance)
  if (priority === 'essential' || isLeftToHost) return 0

  const available = allowance.remaining - ahead
  const leftMs = allowance.resetAt - now
  if (priority !== 'bulk') return spent < available - RESERVE[priority] * limit ? 0 : leftMs

  const { atStart, atEnd } = BULK_RESERVE
  const level = (available / limit - atEnd) / (atStart - atEnd)
  return level > 1 ? 0 : Math.max(0, leftMs - Math.round(Math.max(0, level) * windowMs))
}
