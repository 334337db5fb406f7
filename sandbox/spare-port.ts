import { createSocket } from 'node:dgram'
import { once } from 'node:events'

/** Below the ports that systems hand out by themselves, which any socket could take at any moment. */
const [FIRST, COUNT] = [20_000, 12_000]
/** The search starts where the clock says, so a port that was given out rests for ten minutes. */
const MS_PER_PORT = 50

/** Ports to try, none of which another Signet process on this machine has been given. */
export async function* sparePorts(host: string): AsyncGenerator<number> {
  const start = Math.floor(Date.now() / MS_PER_PORT)
  for (let step = 0; step < COUNT; step++) {
    const port = FIRST + ((start + step) % COUNT)
    if (await claim(port, host)) yield port
  }
}

/** Holds the UDP port of the same number until this process ends. The TCP port stays free. */
async function claim(port: number, host: string): Promise<boolean> {
  const socket = createSocket('udp4').unref()
  try {
    await once(socket.bind(port, host), 'listening')
    return true
  } catch {
    socket.close()
    return false
  }
}
