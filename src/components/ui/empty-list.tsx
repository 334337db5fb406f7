import type { ReactNode } from 'react'

interface Props {
  icon: ReactNode
  title: string
  children: ReactNode
}

/** Stands in for a list that is a page's whole content, and says what would fill it. */
export function EmptyList({ icon, title, children }: Props) {
  return (
    <div className="card grid justify-items-center gap-1 px-4 py-12 text-center">
      <span className="mb-2 grid size-10 place-items-center rounded-full bg-sunken text-muted *:size-5">
        {icon}
      </span>
      <h2 className="text-base font-semibold">{title}</h2>
      <p className="max-w-md text-muted">{children}</p>
    </div>
  )
}
