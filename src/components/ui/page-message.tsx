import type { ReactNode } from 'react'

interface Props {
  icon: ReactNode
  title: string
  text: string
  children: ReactNode
}

/** A page that has one thing to say, and a way onward. */
export function PageMessage({ icon, title, text, children }: Props) {
  return (
    <div className="mx-auto grid max-w-md justify-items-center gap-3 py-12 text-center sm:py-20">
      <span className="grid size-12 place-items-center rounded-full bg-sunken text-muted">
        {icon}
      </span>
      <h1 className="text-xl font-semibold tracking-tight">{title}</h1>
      <p className="wrap-anywhere text-muted">{text}</p>
      <div className="mt-2 flex w-full flex-wrap justify-center gap-2">{children}</div>
    </div>
  )
}
