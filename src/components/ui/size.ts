import { formatBytes } from '#lib/platform/limits.ts'

const UNITS = { KB: 'kilobyte', MB: 'megabyte', GB: 'gigabyte' }

/** In the reader's own units: French has Mo where English has MB. */
export function formatSize(bytes: number, locale: string): string {
  if (bytes < 1000) {
    return new Intl.NumberFormat(locale, {
      style: 'unit',
      unit: 'byte',
      unitDisplay: 'long',
    }).format(bytes)
  }
  const { size, unit } = formatBytes(bytes)
  const options = { style: 'unit', unit: UNITS[unit], maximumFractionDigits: 1 } as const
  return new Intl.NumberFormat(locale, options).format(size)
}
