'use client'

import { Check, Copy } from 'lucide-react'
import { useEffect, useRef, useState } from 'react'
import { useCommonLabels } from './common-labels.tsx'
import { ScriptedButton } from './scripted-button.tsx'

/** A DID, a CID or the like, with a button that copies it. `name` says which it is. */
export function CopyValue({ name, value }: { name: string; value: string }) {
  const labels = useCommonLabels()
  const text = useRef<HTMLElement>(null)
  const [isCopied, setIsCopied] = useState(false)

  useEffect(() => {
    if (!isCopied) return
    const timer = setTimeout(() => setIsCopied(false), 2000)
    return () => clearTimeout(timer)
  }, [isCopied])

  function copy() {
    navigator.clipboard.writeText(value).then(
      () => setIsCopied(true),
      // Refused by the browser: selected, the value is one keystroke from copied.
      () => text.current && getSelection()?.selectAllChildren(text.current),
    )
  }

  return (
    <span className="flex min-w-0 items-start gap-1">
      <code ref={text} className="min-w-0 py-1 text-small wrap-anywhere whitespace-pre-wrap">
        {value}
      </code>
      <ScriptedButton
        type="button"
        onClick={copy}
        aria-label={`${labels.copy} (${name})`}
        className="grid size-7 shrink-0 cursor-pointer place-items-center rounded-md text-muted not-disabled:hover:bg-sunken not-disabled:hover:text-ink disabled:opacity-55 noscript:hidden"
      >
        {isCopied ? <Check className="size-4 text-accent" /> : <Copy className="size-4" />}
      </ScriptedButton>
      <span role="status" className="sr-only">
        {isCopied && labels.copied}
      </span>
    </span>
  )
}
