import type { ReactNode } from 'react'

interface Props {
  title: string
  lead?: ReactNode
  /** The page's main actions. */
  children?: ReactNode
}

export function PageHeading({ title, lead, children }: Props) {
  return (
    <div className="flex flex-wrap items-start justify-between gap-x-6 gap-y-3">
      <div className="grid min-w-0 flex-1 basis-64 grid-cols-1 gap-1">
        <h1 className="text-2xl font-semibold tracking-tight wrap-anywhere">{title}</h1>
        {lead && <p className="wrap-anywhere text-muted">{lead}</p>}
      </div>
      {children && <div className="flex flex-wrap gap-2">{children}</div>}
    </div>
  )
}
