import { acrossColumn } from '#lib/features/profile/picture-paths.ts'

/** A 3:1 picture, or a low, quiet wash where there is none. */
export function Banner({ src }: { src: string | undefined }) {
  return (
    <div
      className={`relative bg-linear-120 from-accent-soft to-sunken ${src ? 'aspect-3/1' : 'h-24 sm:h-32'}`}
    >
      {src && (
        <img
          {...acrossColumn(src)}
          alt=""
          data-picture="banner"
          className="absolute inset-0 size-full object-cover"
        />
      )}
    </div>
  )
}
