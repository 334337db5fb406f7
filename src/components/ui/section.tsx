import { useId, type ReactNode } from 'react'

interface Props {
  title: string
  description?: ReactNode
  children: ReactNode
}

export function Section({ title, description, children }: Props) {
  const id = useId()
  return (
    <section aria-labelledby={id} className="card grid gap-4 p-4 sm:p-5">
      <div className="grid gap-0.5">
        <h2 id={id} className="text-base font-semibold">
          {title}
        </h2>
        {description && <p className="text-muted">{description}</p>}
      </div>
      {children}
    </section>
  )
}
