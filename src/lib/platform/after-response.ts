/** Keeps the process running until `work`, which never rejects, is done. It must not throw. */
export type KeepAlive = (work: Promise<unknown>) => void

/** Next loads this module once per bundle, and all the copies must find the one host. */
const slot = globalThis as { signetKeepAlive?: KeepAlive }

/** For a host that pauses a process once it has answered. Signet's own server and the CLI need none. */
export function setKeepAlive(keepAlive: KeepAlive | undefined): void {
  slot.signetKeepAlive = keepAlive
}

/**
 * For work that a request starts and may not wait for. Call it as the work starts, since a paused
 * process runs no timer. A failure of the work is ignored here.
 */
export function finishAfterResponse(work: Promise<unknown>): void {
  if (slot.signetKeepAlive) slot.signetKeepAlive(Promise.allSettled([work]))
  else work.catch(() => undefined)
}
