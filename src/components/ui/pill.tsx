import type { ReactNode } from 'react'

const TONES = {
  accent: 'bg-accent-soft text-accent',
  plain: 'bg-sunken text-muted',
  caution: 'bg-caution-soft text-warning',
  confirmed: 'bg-confirmed-soft text-confirmed',
  danger: 'bg-danger-soft text-danger',
}

export function Pill({
  tone = 'plain',
  children,
}: {
  tone?: keyof typeof TONES
  children: ReactNode
}) {
  return (
    <span className={`shrink-0 rounded-full px-2.5 py-0.5 text-small font-medium ${TONES[tone]}`}>
      {children}
    </span>
  )
}
