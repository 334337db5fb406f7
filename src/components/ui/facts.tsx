import type { ReactNode } from 'react'

/** Named values to read. They stand side by side where there is room. */
export function Facts({ rows }: { rows: [name: string, value: ReactNode][] }) {
  return (
    <div className="@container">
      <dl className="grid grid-cols-1 gap-x-6 @md:grid-cols-[fit-content(11rem)_minmax(0,1fr)] @md:gap-y-2">
        {rows.map(([name, value], at) => (
          <div key={at} className="contents">
            <dt className={`wrap-anywhere text-muted ${at > 0 ? '@max-md:mt-2' : ''}`}>{name}</dt>
            <dd className="min-w-0 wrap-anywhere">{value}</dd>
          </div>
        ))}
      </dl>
    </div>
  )
}
