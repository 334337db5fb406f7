import type { IncomingMessage, RequestListener } from 'node:http'
import { text } from 'node:stream/consumers'
import type { Message } from './mail-server.ts'
import type { Zone } from './zone.ts'

const STYLE = `
  :root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
  main { max-width: 44rem; margin: 2rem auto; padding: 0 1rem }
  article, form { border: 1px solid #8886; border-radius: 8px; margin: 1rem 0; padding: 0 1rem 1rem }
  pre { font: inherit; margin: 0; white-space: pre-wrap; overflow-wrap: anywhere }
  label { display: block; margin: 1rem 0 }
  input { box-sizing: border-box; font: inherit; width: 100% }
  button { font: inherit }`

/** The caught mail as a page and as JSON, and a form that stands in for a DNS provider. */
export function createInbox(messages: Message[], zone: Zone): RequestListener {
  async function setRecord(request: IncomingMessage) {
    const form = new URLSearchParams(await text(request))
    const name = form.get('name')?.trim().replace(/\.$/, '')
    const value = form.get('value')?.trim().slice(0, 255)
    if (name) zone.set(name, value ? [value] : [])
  }

  return (request, response) => {
    const route = `${request.method} ${request.url?.replace(/\?.*/, '')}`
    if (route === 'GET /api/messages') {
      response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(messages))
    } else if (route === 'GET /') {
      response
        .writeHead(200, { 'content-type': 'text/html; charset=utf-8' })
        .end(renderPage(messages, zone))
    } else if (route === 'POST /dns') {
      setRecord(request).then(
        () => response.writeHead(303, { location: '/#dns' }).end(),
        (error: unknown) => response.writeHead(500).end(String(error)),
      )
    } else {
      response.writeHead(404).end('Not found')
    }
  }
}

function renderPage(messages: Message[], zone: Zone): string {
  const mail = messages.map(
    ({ to, subject, text: body }) =>
      `<article><h2>${escape(subject)}</h2><p>To ${escape(to)}</p><pre>${escape(body)}</pre></article>`,
  )
  const records = zone
    .added()
    .map(([name, values]) => `<li><code>${escape(`${name} TXT ${values.join(' ')}`)}</code></li>`)
  return `<!doctype html>
    <html lang="en"><meta name="viewport" content="width=device-width"><title>Inbox</title>
    <style>${STYLE}</style>
    <main>
      <h1>Inbox</h1>
      <p>Mail from the local hosts stops here, newest first. Reload to see new mail.</p>
      ${mail.join('') || '<p><em>No mail yet.</em></p>'}
      <form id="dns" method="post" action="/dns">
        <h2>DNS records</h2>
        <p>Add a TXT record to try a handle on your own domain. An empty value removes it.</p>
        <ul>${records.join('')}</ul>
        <label>Name <input name="name" required placeholder="_atproto.example.org"></label>
        <label>Value <input name="value" placeholder="did=did:plc:…"></label>
        <button>Save record</button>
      </form>
    </main></html>`
}

function escape(raw: string): string {
  return raw.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)
}
