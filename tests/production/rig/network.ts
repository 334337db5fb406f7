import { execFileSync } from 'node:child_process'
import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { networkInterfaces } from 'node:os'
import dnsPacket from 'dns-packet'
import { pathOf } from '../../../scripts/programs.ts'

/**
 * Signet's guard and the PDS's both refuse loopback addresses and `.test`. They accept 4000::/16,
 * which is allocated to nobody, and a made-up ending. Each domain's address serves all names under it.
 */
export const DOMAINS = {
  'signet.rig': '4000::1',
  'plc.rig': '4000::2',
  'host.rig': '4000::3',
  'busy.rig': '4000::4',
  'entryway.rig': '4000::5',
  'shard.rig': '4000::6',
}

export const SIGNET_HOST = 'id.signet.rig'
export const PUBLIC_URL = `https://${SIGNET_HOST}`
export const PLC_URL = 'https://plc.rig'
/** Two PDSes that sign people in themselves. Only one test uses the second, since it spends its allowance. */
export const PDS_URL = 'https://host.rig'
export const BUSY_PDS_URL = 'https://busy.rig'
/** The entryway signs in the people whose repos are on the shard. */
export const ENTRYWAY_URL = 'https://entryway.rig'
export const SHARD_URL = 'https://shard.rig'

const NO_SUCH_NAME = 3

export function addAddress(address: string) {
  execFileSync(pathOf('ip'), ['address', 'replace', `${address}/128`, 'dev', 'lo', 'nodad'])
}

/** Gives `lo` the addresses, and answers for the domains where `enter.sh` has every program ask. */
export async function startNetwork(stack: AsyncDisposableStack) {
  if (!process.env.RIG_FOLDER || Object.keys(networkInterfaces()).join() !== 'lo') {
    throw new Error('These tests need their own network. Run "npm run test:production".')
  }
  Object.values(DOMAINS).forEach(addAddress)

  const socket = createSocket('udp4', (packet, peer) =>
    socket.send(answerTo(dnsPacket.decode(packet)), peer.port, peer.address),
  )
  await once(socket.bind(53, '127.0.0.1'), 'listening')
  stack.defer(() => void socket.close())
}

/** There are no TXT records, so handles resolve over https. */
function answerTo({ id, questions }) {
  const [{ name, type }] = questions
  const data = DOMAINS[name.toLowerCase().split('.').slice(-2).join('.')]
  return dnsPacket.encode({
    type: 'response',
    id,
    flags: dnsPacket.AUTHORITATIVE_ANSWER | (data ? 0 : NO_SUCH_NAME),
    questions,
    answers: data && type === 'AAAA' ? [{ type, name, data }] : [],
  })
}
