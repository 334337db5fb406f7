import { randomBytes } from 'node:crypto'

export function upload(browser, bytes, query = {}, headers = {}) {
  const path = `/api/files/upload?${new URLSearchParams({ name: 'notes.txt', ...query })}`
  return browser.post(path, bytes, { 'content-type': 'text/plain', ...headers })
}

/** Uploads a file and gives it a rule. */
export async function share({ browser }, rule, { bytes = randomBytes(100), ...query } = {}) {
  const uploaded = await upload(browser, bytes, query)
  const saved = await browser.post('/api/files/update', { id: uploaded.body.id, rule })
  if (saved.status !== 200) throw new Error(`Not shared: ${uploaded.text} ${saved.text}`)
  return { ...saved.body, bytes }
}

/** The path of a signed link to the file. */
export async function linkTo(browser, { id }, more = {}) {
  const { body, text } = await browser.post('/api/files/link', { id, ...more })
  if (!body.url) throw new Error(`No link: ${text}`)
  return body.url.slice(browser.app.origin.length)
}
