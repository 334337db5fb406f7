'use client'

import { createContext, use, type ReactNode } from 'react'
import type { Messages } from '#lib/platform/i18n/catalogs.ts'

type CommonLabels = Messages['common']

const Context = createContext<CommonLabels | undefined>(undefined)

/**
 * Client components get finished strings, so that no message formatter is sent to the browser.
 * These are the few that many of them need; the rest arrive as props.
 */
export function CommonLabelsProvider({
  labels,
  children,
}: {
  labels: CommonLabels
  children: ReactNode
}) {
  return <Context value={labels}>{children}</Context>
}

export function useCommonLabels(): CommonLabels {
  const labels = use(Context)
  if (!labels) throw new Error('CommonLabelsProvider is missing from the layout')
  return labels
}
