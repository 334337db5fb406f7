import * as Radix from '@radix-ui/react-dialog'
import { useState, type ReactNode } from 'react'

interface Props {
  title: string
  description: string
  onClose: () => void
  children: ReactNode
}

/** Open for as long as it is rendered. Import its users lazily: it is too heavy for a first load. */
export function Dialog({ title, description, onClose, children }: Props) {
  const [opener] = useState(() => document.activeElement)
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 grid place-items-center overflow-y-auto bg-black/55 p-4">
          <Radix.Content
            className="card grid w-full max-w-lg gap-4 p-5 shadow-xl"
            // Radix returns focus only to a trigger of its own.
            onCloseAutoFocus={() => opener instanceof HTMLElement && opener.focus()}
          >
            <div className="grid gap-1">
              <Radix.Title className="text-base font-semibold">{title}</Radix.Title>
              <Radix.Description className="text-muted">{description}</Radix.Description>
            </div>
            {children}
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  )
}
