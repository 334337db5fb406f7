import { Check, ChevronDown } from 'lucide-react'
import { useTranslations } from 'next-intl'
import { groupPath, profilePath } from '#lib/features/profile/path.ts'
import type { Viewer } from '#server/pages/viewer.ts'
import { Avatar } from '../ui/avatar.tsx'

const ITEM =
  'flex min-h-9 w-full min-w-0 cursor-pointer items-center gap-2 rounded-md px-2.5 text-left hover:bg-sunken'

/** Says who is writing, and changes that. The browser's own popover and a plain form need no script. */
export function ActingSwitcher({ viewer }: { viewer: Viewer }) {
  const t = useTranslations('shell.acting')
  const { acting, groups } = viewer
  const isGroup = acting.did !== viewer.did
  const name = acting.displayName ?? acting.actor
  return (
    // Safari gives a clicked button's focus to the nearest element with a tabIndex.
    <div tabIndex={-1} className="popover-holder flex min-w-0 outline-none">
      <button
        type="button"
        popoverTarget="acting-as"
        className={`flex min-h-10 min-w-0 cursor-pointer items-center gap-2 rounded-md px-2 text-left ${isGroup ? 'bg-accent-soft' : 'hover:bg-sunken'}`}
      >
        <Avatar
          src={acting.avatar}
          name={name}
          className={`size-7 text-xs ${isGroup ? 'ring-1 ring-accent' : ''}`}
        />
        <span className="grid min-w-0 grid-cols-1 leading-4">
          <span className="truncate text-xs text-muted">{t(isGroup ? 'asGroup' : 'asSelf')}</span>{' '}
          <bdi className="max-w-44 truncate font-medium">{name}</bdi>
        </span>
        <ChevronDown className="size-4 shrink-0 text-muted max-sm:hidden" />
      </button>
      <div
        id="acting-as"
        popover="auto"
        className="card inset-auto top-14 right-[max(1rem,calc(50%-21rem))] max-h-[80dvh] w-72 max-w-[calc(100%-2rem)] border-line-strong p-1.5 text-ink shadow-lg"
      >
        <form
          method="post"
          action="/api/acting-as"
          aria-label={t('choose')}
          className="grid grid-cols-1"
        >
          <p className="px-2.5 py-1 text-small text-muted">{t('choose')}</p>
          {[viewer, ...groups].map(({ did, actor }) => (
            <button
              key={did}
              name="did"
              value={did}
              aria-current={did === acting.did}
              className={ITEM}
            >
              <span className="truncate">{actor}</span>
              {did === viewer.did && <span className="text-muted">{t('you')}</span>}
              {did === acting.did && <Check className="ml-auto size-4 shrink-0 text-accent" />}
            </button>
          ))}
        </form>
        <div className="mt-1.5 grid border-t border-line pt-1.5">
          <a href={(isGroup ? groupPath : profilePath)(acting.actor)} className={ITEM}>
            {t(isGroup ? 'groupPage' : 'ownPage')}
          </a>
          <a href="/groups" className={ITEM}>
            {t('allGroups')}
          </a>
        </div>
      </div>
    </div>
  )
}
