import ipaddr from 'ipaddr.js'

type Address = ipaddr.IPv4 | ipaddr.IPv6

/**
 * Finds who is calling in an X-Forwarded-For list whose last entry is the connection's own peer.
 * An earlier entry is believed only when a trusted proxy put it there.
 */
export function createClientAddress(trustedProxies: string[]): (headers: Headers) => string {
  const isTrusted = matchingAny(trustedProxies)
  return (headers) => {
    let client: Address | undefined
    for (const entry of (headers.get('x-forwarded-for') ?? '').split(',').reverse()) {
      const address = parseEntry(entry.trim())
      if (!address) break
      client = address
      if (!isTrusted(address)) break
    }
    return client ? toBucket(client) : 'unknown'
  }
}

/** Tells whether a connection's peer is one of the trusted proxies. */
export function createProxyCheck(trustedProxies: string[]): (peer?: string) => boolean {
  const isTrusted = matchingAny(trustedProxies)
  return (peer = '') => ipaddr.isValid(peer) && isTrusted(ipaddr.process(peer))
}

function matchingAny(addressesOrRanges: string[]): (address: Address) => boolean {
  const ranges = addressesOrRanges.map(toRange)
  return (address) =>
    ranges.some(([base, bits]) => base.kind() === address.kind() && address.match(base, bits))
}

function toRange(text: string): [Address, number] {
  if (text.includes('/')) return ipaddr.parseCIDR(text)
  const address = ipaddr.process(text)
  return [address, address.kind() === 'ipv4' ? 32 : 128]
}

/** Some load balancers add the port. */
function parseEntry(entry: string): Address | undefined {
  const text = entry.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2')
  return ipaddr.isValid(text) ? ipaddr.process(text) : undefined
}

/** One IPv6 subscriber holds a whole /64, and could otherwise take a new address per call. */
function toBucket(address: Address): string {
  if (address instanceof ipaddr.IPv4) return address.toString()
  return `${new ipaddr.IPv6([...address.parts.slice(0, 4), 0, 0, 0, 0]).toString()}/64`
}
