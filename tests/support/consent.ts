import { CookieJar } from 'tough-cookie'
import { request } from 'undici'
import { PASSWORD } from '#sandbox/accounts.ts'

const API = '/@atproto/oauth-provider/~api'

/**
 * Does on the real PDS what a person does on its pages, through the calls that those pages make,
 * and gives the URL that the PDS sends the browser back to. `narrow` unticks permissions.
 */
export async function consent(
  authorizeUrl,
  username,
  { password = PASSWORD, narrow = undefined } = {},
) {
  const { origin } = new URL(authorizeUrl)
  const jar = new CookieJar()

  async function send(url, headers, body?) {
    const response = await request(url, {
      method: body ? 'POST' : 'GET',
      headers: { ...headers, cookie: await jar.getCookieString(url) },
      body: body && JSON.stringify(body),
    })
    for (const cookie of [response.headers['set-cookie'] ?? []].flat()) {
      await jar.setCookie(cookie, url)
    }
    const text = await response.body.text()
    if (response.statusCode >= 400) {
      throw new Error(`${url} answered ${response.statusCode}: ${text.slice(0, 600)}`)
    }
    return { text, location: response.headers.location }
  }

  const navigation = { 'sec-fetch-mode': 'navigate', 'sec-fetch-dest': 'document' }
  const fromPage = { 'sec-fetch-site': 'same-origin', referer: String(authorizeUrl) }

  async function call(endpoint, body) {
    const csrf = (await jar.getCookies(origin)).find(({ key }) => key === 'csrf-token').value
    const headers = {
      ...fromPage,
      origin,
      'sec-fetch-mode': 'same-origin',
      'content-type': 'application/json',
      'x-csrf-token': csrf,
    }
    return JSON.parse((await send(origin + API + endpoint, headers, body)).text)
  }

  await send(String(authorizeUrl), { ...navigation, 'sec-fetch-site': 'cross-site' })
  const { account } = await call('/sign-in', { locale: 'en', username, password, remember: true })
  const { url } = await call('/consent', { did: account.did, scope: narrow })
  return new URL((await send(url, { ...navigation, ...fromPage })).location)
}
