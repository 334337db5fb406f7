import { formatBytes } from '#lib/platform/limits.ts'

const UNITS = { KB: 'kilobyte', MB: 'megabyte', GB: 'gigabyte' }

/** In the reader's own units: French has Mo where English has MB. */
export function formatSize(bytes: number, locale: string): string {
  const { size, unit } = formatBytes(bytes)
  const options = { style: 'unit', unit: UNITS[unit], maximumFractionDigits: 1 } as const
  return new Intl.NumberFormat(locale, options).format(bytes > 0 ? Math.max(size, 0.1) : 0)
}
