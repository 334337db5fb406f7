import { ArrowUpRight } from 'lucide-react'
import type { ComponentProps } from 'react'

export function ExternalLink({ children, className = 'link', ...rest }: ComponentProps<'a'>) {
  return (
    <a target="_blank" rel="noreferrer" className={className} {...rest}>
      {children}
      {/* The word joiner keeps the arrow from wrapping onto a line of its own. */}
      <span aria-hidden className="whitespace-nowrap">
        {'\u2060'}
        <ArrowUpRight className="ml-0.5 inline size-3.5" />
      </span>
    </a>
  )
}
