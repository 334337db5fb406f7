import { CopyValue } from './copy-value.tsx'

/** Named values that someone may need to paste elsewhere. */
export function ValueList({ rows }: { rows: [name: string, value: string][] }) {
  return (
    <dl className="grid grid-cols-1 gap-x-6 sm:grid-cols-[auto_minmax(0,1fr)]">
      {rows.map(([name, value]) => (
        <div key={name} className="contents">
          <dt className="pt-1 text-small text-muted">{name}</dt>
          <dd>
            <CopyValue name={name} value={value} />
          </dd>
        </div>
      ))}
    </dl>
  )
}
