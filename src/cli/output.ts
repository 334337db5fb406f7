/** What a terminal would act on, or would show in another order than it was written. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu

const escape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`

/** Outside text as one line that can do nothing but be read. */
export function printable(text: string): string {
  return text.replace(UNSAFE, escape)
}

export function toText(lines: string[]): string {
  return lines.map((line) => `${printable(line)}\n`).join('')
}

/** The escapes are JSON's own, so the value is unchanged. */
export function jsonLines(value: unknown): string[] {
  return JSON.stringify(value, null, 2).split('\n')
}

/** A column of names, and their values beside them. */
export function fieldLines(fields: Record<string, unknown>): string[] {
  const shown = Object.entries(fields).filter(([, value]) => value !== undefined)
  const width = Math.max(...shown.map(([name]) => name.length)) + 2
  return shown.flatMap(([name, value]) => {
    const lines = typeof value === 'string' ? value.trimEnd().split('\n') : [JSON.stringify(value)]
    return lines.map((line, index) => (index === 0 ? name : '').padEnd(width) + line)
  })
}
