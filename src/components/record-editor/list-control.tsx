import { ArrowDown, ArrowUp, Plus, X } from 'lucide-react'
import { useRef, useState } from 'react'
import { emptyValue } from '#lib/workspace/edit/form-values.ts'
import { listIn } from '#lib/workspace/values.ts'
import { Button } from '../ui/button.tsx'
import { ControlGroup } from './control-group.tsx'
import { useEditor, useError, type ControlProps } from './editor-context.ts'
import { ObjectFields } from './object-control.tsx'

export function ListControl(props: ControlProps<'list'>) {
  const {
    control: { item, maxLength = Infinity },
    path,
    value,
    label,
    isRequired,
  } = props
  const { labels, spec, set, draw, isUploading } = useEditor()
  const addButton = useRef<HTMLButtonElement>(null)
  // An item's controls have state of their own, which has to move with it.
  const [keys, setKeys] = useState<number[]>([])
  const entries = listIn(value).map((held, at) => ({ held, key: keys[at] ?? at }))

  function change(next: typeof entries) {
    setKeys(next.map(({ key }) => key))
    set(path, next.length > 0 || isRequired ? next.map(({ held }) => held) : undefined)
  }

  const add = () =>
    change([
      ...entries,
      {
        held: emptyValue(spec, item) ?? null,
        key: Math.max(-1, ...entries.map(({ key }) => key)) + 1,
      },
    ])

  return (
    <ControlGroup {...props} error={useError(path, [...entries.keys()])}>
      {entries.map((entry, at) => {
        const name = `${label} ${at + 1}`
        const others = entries.toSpliced(at, 1)
        const tools = [
          {
            Icon: ArrowUp,
            word: labels.up,
            act: () => at > 0 && change(others.toSpliced(at - 1, 0, entry)),
            isOffered: entries.length > 1,
          },
          {
            Icon: ArrowDown,
            word: labels.down,
            act: () => change(others.toSpliced(at + 1, 0, entry)),
            isOffered: entries.length > 1,
          },
          {
            Icon: X,
            word: labels.remove,
            act() {
              change(others)
              addButton.current?.focus()
            },
            isOffered: true,
          },
        ]
        return (
          <div
            key={entry.key}
            role="group"
            aria-label={name}
            className="grid grid-cols-1 gap-3 rounded-md border border-line p-3"
          >
            <div className="-my-1.5 -mr-1.5 flex items-center">
              <span aria-hidden className="mr-auto text-small text-muted tabular-nums">
                {at + 1} / {entries.length}
              </span>
              {tools
                .filter(({ isOffered }) => isOffered)
                .map(({ Icon, word, act }) => (
                  <Button
                    key={word}
                    look="quiet"
                    className="px-2!"
                    aria-label={`${word}: ${name}`}
                    disabled={isUploading}
                    onClick={act}
                  >
                    <Icon className="size-4" />
                  </Button>
                ))}
            </div>
            {item.kind === 'object' ? (
              <ObjectFields id={item.id} path={[...path, at]} value={entry.held} />
            ) : (
              draw({
                control: item,
                path: [...path, at],
                value: entry.held,
                label: name,
                isRequired: true,
              })
            )}
          </div>
        )
      })}
      <Button
        ref={addButton}
        className="justify-self-start"
        aria-label={`${labels.add}: ${label}`}
        disabled={entries.length >= maxLength}
        onClick={add}
      >
        <Plus className="size-4" />
        {labels.add}
      </Button>
    </ControlGroup>
  )
}
