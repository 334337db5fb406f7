import { atSize } from '#lib/features/profile/picture-paths.ts'

interface Props {
  src: string | undefined
  /** Its first letter stands in for a missing picture. */
  name: string
  /** Sets the size of the circle and of that letter. */
  className: string
  /** Whether the circle is wider than 48 pixels. */
  isLarge?: boolean
}

/** Decorative: a name always stands beside it. */
export function Avatar({ src, name, className, isLarge }: Props) {
  const initial = /[\p{L}\p{N}]/u.exec(name)?.[0].toUpperCase()
  return (
    <span
      aria-hidden
      className={`relative grid shrink-0 place-items-center overflow-hidden rounded-full bg-accent-soft font-semibold text-accent select-none ${className}`}
    >
      {src ? (
        <img
          src={atSize(src, isLarge ? 'portrait' : 'thumbnail')}
          alt=""
          data-picture="avatar"
          className="absolute inset-0 size-full object-cover"
        />
      ) : (
        initial
      )}
    </span>
  )
}
