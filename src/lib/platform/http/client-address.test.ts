import { expect, it } from 'vitest'
import { createClientAddress } from './client-address.ts'

it.each([
  [[], '198.51.100.1, 203.0.113.9', '203.0.113.9'],
  [['10.0.0.0/8'], '198.51.100.1, 203.0.113.9', '203.0.113.9'],
  [['10.0.0.0/8'], '198.51.100.1, 203.0.113.9, 10.1.1.1, 10.2.2.2', '203.0.113.9'],
  [['127.0.0.1'], '203.0.113.9:51234, ::ffff:127.0.0.1', '203.0.113.9'],
  [['::1'], '[2001:db8:1:2:3:4:5:6]:443, ::1', '2001:db8:1:2::/64'],
  [['127.0.0.1'], 'nonsense, 127.0.0.1', '127.0.0.1'],
  [[], '', 'unknown'],
])('behind %j, takes %j as from %s', (proxies, forwardedFor, address) => {
  expect(createClientAddress(proxies)(new Headers({ 'x-forwarded-for': forwardedFor }))).toBe(
    address,
  )
})
