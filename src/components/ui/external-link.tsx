import { ArrowUpRight } from 'lucide-react'
import type { ComponentProps } from 'react'

export function ExternalLink({ children, className = 'link', ...rest }: ComponentProps<'a'>) {
  return (
    <a target="_blank" rel="noreferrer" className={className} {...rest}>
      {children}
      <ArrowUpRight className="ml-0.5 inline size-3.5 shrink-0" />
    </a>
  )
}
