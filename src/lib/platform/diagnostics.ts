import { channel } from 'node:diagnostics_channel'

/**
 * Something that happened in this process, for `/metrics` to count. A channel is found by its
 * name, so it joins Next's bundles, and a command that counts nothing loads no metrics library.
 */
function defineEvent<Event>(name: string) {
  const events = channel(`signet:${name}`)
  return {
    publish: (event: Event) => events.publish(event),
    subscribe: (listener: (event: Event) => void) =>
      events.subscribe((event) => listener(event as Event)),
  }
}

export const requestServed = defineEvent<{
  /** The route's pattern. */
  route: string
  method: string
  status: number | 'aborted'
  seconds: number
}>('request')

export const hostCalled = defineEvent<{
  host: string
  /** `held` is a call that the host's budget kept from being sent. */
  status: number | 'failed' | 'held'
  /** Until the answer had come, or for a stream until it began. */
  seconds?: number
}>('outbound')

export const sessionRefreshed = defineEvent<{ error?: unknown }>('refresh')

/** Gives the same promise back, and publishes its outcome. */
export function observeRefresh<T>(refresh: Promise<T>): Promise<T> {
  refresh.then(
    () => sessionRefreshed.publish({}),
    (error: unknown) => sessionRefreshed.publish({ error }),
  )
  return refresh
}
