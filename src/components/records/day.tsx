import { useFormatter } from 'next-intl'

/** A record's date, with its time when that is not midnight. What is not a date is shown as written. */
export function Day({ value, hasTime }: { value: unknown; hasTime?: boolean }) {
  const format = useFormatter()
  if (typeof value !== 'string') return null
  const date = new Date(value)
  if (Number.isNaN(date.getTime())) return value
  const time = hasTime && date.getTime() % 86_400_000 !== 0
  return (
    <time dateTime={date.toISOString()}>
      {format.dateTime(date, { dateStyle: 'medium', timeStyle: time ? 'short' : undefined })}
      {time && ' UTC'}
    </time>
  )
}
