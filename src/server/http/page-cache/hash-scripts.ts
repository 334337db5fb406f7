import { hash } from 'node:crypto'

export interface PolicedPage {
  html: string
  policy: string
}

/** A proxy may hold no more than 4 KB of an answer's headers, as nginx does unless told otherwise. */
const MAX_POLICY_LENGTH = 2500

export const hashSource = (content: string | Buffer) =>
  `sha256-${hash('sha256', content, 'base64')}`

/**
 * Gives the page with a policy that names each of its scripts by hash, since a nonce that two
 * visitors get is no secret. Only what carried the nonce is named, so markup that was slipped into
 * the page stays blocked. It gives nothing for a page that cannot be put that way.
 * @see https://www.w3.org/TR/CSP3/#external-hash
 */
export async function hashScripts(
  { html, policy }: PolicedPage,
  hashOfFile: (path: string) => Promise<string | undefined>,
): Promise<PolicedPage | undefined> {
  const nonce = /'nonce-([\w-]+)'/.exec(policy)?.[1]
  if (!nonce) return undefined
  const mark = ` nonce="${nonce}"`
  const sources = new Set<string>()

  const files = new Map<string, string>()
  const tags = new RegExp(`<(?:script|link)(?= )[^<>]*${mark}[^<>]*>`, 'g')
  for (const [tag] of html.matchAll(tags)) {
    const path = /^<script.* src="([^"]*)"|^<link(?=.* as="script").* href="([^"]*)"/.exec(tag)
    if (!path) continue
    const source = await hashOfFile(path[1] ?? path[2] ?? '')
    if (!source) return undefined
    sources.add(source)
    files.set(tag, tag.replace(mark, ` integrity="${source}"`))
  }

  // Next sends a page's data as many scripts in a row, and a hash for each would make a long header.
  const opening = `<script${mark}>`
  const inline = new RegExp(
    `<script(?: id="[\\w-]+")?${mark}(?: id="[\\w-]+")?>(.*?)</script>(?!${opening})`,
    'gs',
  )
  const hashed = html
    .replace(inline, (element, code: string) => {
      const joined = code.replaceAll(`</script>${opening}`, ';').replaceAll(nonce, '')
      sources.add(hashSource(joined))
      return `${element.slice(0, element.indexOf('>') + 1).replace(mark, '')}${joined}</script>`
    })
    .replace(
      tags,
      (tag) => files.get(tag) ?? (tag.startsWith('<link') ? tag.replace(mark, '') : tag),
    )

  const named = Array.from(sources, (source) => `'${source}'`).join(' ')
  const strict = policy.replace(`'nonce-${nonce}'`, named)
  // A nonce that is left marks something of a kind that is not known here, and would now be blocked.
  const isWhole = !hashed.includes(nonce) && strict.length <= MAX_POLICY_LENGTH
  return isWhole ? { html: hashed, policy: strict } : undefined
}
