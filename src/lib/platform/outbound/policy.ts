import type { LookupFunction } from 'node:net'
import { checkUnicastPolicy, unicastLookup } from '@atproto-labs/fetch-node'
import ipaddr from 'ipaddr.js'
import { SignetError } from '../errors.ts'

/** Which hosts a client may connect to. It is asked again for every redirect. */
export interface OutboundPolicy {
  allows(url: URL): boolean
  /** Judges a name by the addresses it resolves to, at the moment of connecting. */
  lookup?: LookupFunction
}

/** For hosts named by outside data: https, on public addresses only. */
export const PUBLIC_HOSTS: OutboundPolicy = {
  allows: (url) => url.protocol === 'https:' && checkUnicastPolicy(url) === undefined,
  lookup(hostname, options, callback) {
    unicastLookup(hostname, options, (error, address, family) => {
      // The resolver's own failures carry a code; the guard's refusals do not.
      const isRefusal = error !== null && error.code === undefined
      const refusal = () => new SignetError('HostNotAllowed', { host: hostname }, { cause: error })
      callback(isRefusal ? refusal() : error, address, family)
    })
  },
}

/** The sandbox is a closed network: loopback is open, and nothing else is. */
export const LOOPBACK_HOSTS: OutboundPolicy = {
  allows({ protocol, hostname }) {
    if (protocol !== 'http:' && protocol !== 'https:') return false
    if (hostname === 'localhost') return true
    const address = hostname.replace(/[[\]]/g, '')
    return ipaddr.isValid(address) && ipaddr.process(address).range() === 'loopback'
  },
}

/** For a host that the operator named in a setting, which may well be a private one. */
export function onlyOrigin(origin: string): OutboundPolicy {
  return { allows: (url) => url.origin === origin }
}
