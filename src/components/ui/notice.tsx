import { CircleAlert, CircleCheck, Info } from 'lucide-react'
import type { ReactNode } from 'react'

const TONES = {
  info: { Icon: Info, box: 'border-line bg-sunken', icon: 'text-muted' },
  success: { Icon: CircleCheck, box: 'border-accent/30 bg-accent-soft', icon: 'text-accent' },
  warning: { Icon: CircleAlert, box: 'border-warning/40 bg-sunken', icon: 'text-warning' },
  danger: { Icon: CircleAlert, box: 'border-danger/30 bg-danger-soft', icon: 'text-danger' },
}

interface Props {
  tone?: keyof typeof TONES
  action?: ReactNode
  children: ReactNode
}

export function Notice({ tone = 'info', action, children }: Props) {
  const { Icon, box, icon } = TONES[tone]
  return (
    <div
      role={tone === 'danger' ? 'alert' : 'status'}
      className={`flex flex-wrap items-center justify-between gap-3 rounded-md border px-3 py-2.5 ${box}`}
    >
      <div className="flex min-w-0 flex-1 basis-56 gap-2">
        <Icon className={`mt-0.5 size-4 shrink-0 ${icon}`} />
        <div className="min-w-0 wrap-anywhere">{children}</div>
      </div>
      {action}
    </div>
  )
}
