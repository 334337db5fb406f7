import { buffer } from 'node:stream/consumers'
import PostalMime from 'postal-mime'
import { SMTPServer } from 'smtp-server'
import { readJsonFile, writeJsonFile } from './json-file.ts'
import { listenOnLoopback } from './loopback.ts'

export interface Message {
  to: string
  subject: string
  text: string
}

const KEPT = 200

/** Catches all mail on a free port. `messages` is kept newest first. */
export async function startMailServer(stack: AsyncDisposableStack, path: string) {
  const messages = readJsonFile<Message[]>(path, [])

  async function keep(raw: Buffer, to: string) {
    const { subject = '', text = '' } = await PostalMime.parse(raw)
    messages.unshift({ to, subject, text })
    messages.splice(KEPT)
    writeJsonFile(path, messages)
  }

  const smtp = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onData(stream, { envelope }, done) {
      buffer(stream)
        .then((raw) => keep(raw, envelope.rcptTo.map(({ address }) => address).join(', ')))
        .then(() => done(), done)
    },
  })
  smtp.on('error', (error) => console.warn('The inbox dropped a connection:', error.message))
  const port = await listenOnLoopback(smtp.server, 0)
  stack.defer(() => new Promise((closed) => smtp.close(closed)))
  return { port, messages }
}
