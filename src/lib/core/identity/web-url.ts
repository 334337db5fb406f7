import { parseUrl } from '../encoding/parse-url.ts'

/** Parses an http or https URL. Any other text gives `undefined`. */
export function asWebUrl(text: string): URL | undefined {
  const url = parseUrl(text)
  return url && /^https?:$/.test(url.protocol) ? url : undefined
}
