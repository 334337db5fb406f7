import { Award } from 'lucide-react'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { storedPicturePath } from '../paths.ts'

export function BadgeIcon({
  definition: { did, record },
  className,
}: {
  definition: FoundRecord
  className: string
}) {
  const src = storedPicturePath(did, record.icon, 'portrait')
  return (
    <span
      aria-hidden
      className={`grid shrink-0 place-items-center overflow-hidden rounded-lg bg-accent-soft text-accent ${className}`}
    >
      {src ? (
        <img src={src} alt="" className="size-full object-cover" />
      ) : (
        <Award className="size-1/2" />
      )}
    </span>
  )
}
