import { CATALOGS } from '#lib/platform/i18n/catalogs.ts'
import type { Locale } from '#lib/platform/i18n/locales.ts'
import { currentRequest } from '#lib/platform/request-context.ts'

/** Adds the request's id to the words for a failure that the visitor may want to report. */
export function withRequestId(message: string, status: number, locale: Locale): string {
  const id = status >= 500 || status === 429 ? currentRequest()?.id : undefined
  return id ? `${message} ${CATALOGS[locale].common.requestId} ${id}` : message
}
