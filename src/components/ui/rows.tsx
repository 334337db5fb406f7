import type { ReactNode } from 'react'

/** A list inside a `Section`. */
export function Rows({ children }: { children: ReactNode }) {
  return <ul className="divide-y divide-line border-t border-line">{children}</ul>
}

export function Row({ children }: { children: ReactNode }) {
  return <li className="flex flex-wrap items-center gap-x-3 gap-y-2 py-3 last:pb-0">{children}</li>
}
