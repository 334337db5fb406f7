import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import dnsPacket from 'dns-packet'
import { LOOPBACK, portInUse } from './loopback.ts'
import type { Zone } from './zone.ts'

const NO_SUCH_NAME = 3

/** Serves the zone over real DNS, so that the app resolves handles here as it does anywhere. */
export async function startNameServer(
  stack: AsyncDisposableStack,
  port: number,
  zone: Zone,
): Promise<number> {
  const socket = createSocket('udp4')

  async function answer(packet: Buffer): Promise<Buffer> {
    const { id, questions = [] } = dnsPacket.decode(packet)
    const name = questions[0]?.name ?? ''
    const records = questions[0]?.type === 'TXT' ? await zone.lookUp(name) : []
    return dnsPacket.encode({
      type: 'response',
      id,
      flags: dnsPacket.AUTHORITATIVE_ANSWER | (records.length > 0 ? 0 : NO_SUCH_NAME),
      questions,
      answers: records.map((data) => ({ type: 'TXT', name, ttl: 0, data })),
    })
  }

  socket.on('message', (packet, peer) => {
    answer(packet)
      .then((reply) => socket.send(reply, peer.port, peer.address))
      .catch((error: unknown) => console.warn('The name server dropped a query:', error))
  })
  await once(socket.bind(port, LOOPBACK), 'listening').catch((cause: unknown) => {
    throw portInUse(port, cause)
  })
  stack.defer(() => void socket.close())
  return socket.address().port
}
