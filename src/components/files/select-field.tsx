import { Field } from '../ui/field.tsx'

interface Props<Value extends string> {
  label: string
  hint?: string
  options: readonly Value[]
  names: Record<NoInfer<Value>, string>
  value: Value
  onChange: (value: Value) => void
}

export function SelectField<Value extends string>(props: Props<Value>) {
  const { label, hint, options, names, value, onChange } = props
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <select
          {...control}
          value={value}
          onChange={({ target }) => onChange(target.value as Value)}
        >
          {options.map((option) => (
            <option key={option} value={option}>
              {names[option]}
            </option>
          ))}
        </select>
      )}
    </Field>
  )
}
