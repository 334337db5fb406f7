import type { ReactNode } from 'react'

/** A list inside a `Section`. */
export function Rows({ children }: { children: ReactNode }) {
  return <ul className="divide-y divide-line border-t border-line">{children}</ul>
}

/** A row's buttons, which go to the next line together. */
export function RowActions({ children }: { children: ReactNode }) {
  return <div className="flex flex-wrap items-center gap-2 empty:hidden">{children}</div>
}

export function Row({ children }: { children: ReactNode }) {
  return <li className="flex flex-wrap items-center gap-x-3 gap-y-2 py-3 last:pb-0">{children}</li>
}
