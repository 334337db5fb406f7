import type { ReactNode } from 'react'

/** A card that stays folded until it is asked for. */
export function Disclosure({
  title,
  isOpen,
  children,
}: {
  title: string
  isOpen?: boolean
  children: ReactNode
}) {
  return (
    <details open={isOpen} className="card">
      <summary className="flex items-center rounded-lg px-4 py-3 font-medium sm:px-5">
        {title}
      </summary>
      <div className="grid grid-cols-1 gap-4 border-t border-line px-4 py-3 sm:px-5">
        {children}
      </div>
    </details>
  )
}
