export const HEADER_LINK =
  'relative inline-flex min-h-9 shrink-0 items-center rounded-md px-2.5 font-medium text-muted transition-colors hover:bg-sunken hover:text-ink aria-[current]:bg-accent-soft aria-[current]:text-accent'
