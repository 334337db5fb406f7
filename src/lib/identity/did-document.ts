import { isValidHandle } from '@atproto/syntax'
import { asWebUrl } from './web-url.ts'

/** The parts of a DID document that say what the account is called and where it lives. */
interface AccountDocument {
  id: string
  alsoKnownAs?: string[]
  service?: { id: string; type: string | string[]; serviceEndpoint: unknown }[]
}

/** The handle that the document claims. Only its first `at://` alias counts. */
export function claimedHandle(document: AccountDocument): string | undefined {
  const alias = document.alsoKnownAs?.find((name) => name.startsWith('at://'))
  const handle = alias?.slice('at://'.length).toLowerCase()
  return handle && isValidHandle(handle) ? handle : undefined
}

/** The origin of the account's PDS. Service ids come in a relative and an absolute form. */
export function pdsOf(document: AccountDocument): string | undefined {
  const service = document.service?.find(
    ({ id, type }) =>
      (id === '#atproto_pds' || id === `${document.id}#atproto_pds`) &&
      type === 'AtprotoPersonalDataServer',
  )
  if (typeof service?.serviceEndpoint !== 'string') return undefined
  return asWebUrl(service.serviceEndpoint)?.origin
}
