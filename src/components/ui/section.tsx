import { useId, type ReactElement, type ReactNode } from 'react'

interface Props {
  title: string
  /** What a link to it ends in. */
  anchor?: string
  /** Beside the heading. Browsers load this file, so it takes no number to be put into words. */
  total?: ReactElement | false
  description?: ReactNode
  children: ReactNode
}

export function Section({ title, anchor, total, description, children }: Props) {
  const id = useId()
  return (
    <section id={anchor} aria-labelledby={id} className="card grid gap-4 p-4 sm:p-5">
      <div className="grid gap-0.5">
        <div className="flex items-baseline gap-2">
          <h2 id={id} className="text-base font-semibold">
            {title}
          </h2>
          {total}
        </div>
        {description && <p className="text-muted">{description}</p>}
      </div>
      {children}
    </section>
  )
}
