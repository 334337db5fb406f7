'use client'

import { PICTURE_FIELDS, TEXT_FIELDS } from '#lib/features/profile/fields.ts'
import type { Messages } from '#lib/platform/i18n/catalogs.ts'
import { FailureNotice } from '../../forms/failure-notice.tsx'
import { Avatar } from '../../ui/avatar.tsx'
import { Banner } from '../../ui/banner.tsx'
import { Button, buttonClass } from '../../ui/button.tsx'
import { Notice } from '../../ui/notice.tsx'
import { PicturePicker } from './picture-picker.tsx'
import type { StoredProfile } from './stored-profile.ts'
import { TextField } from './text-field.tsx'
import { useProfileEditor } from './use-profile-editor.ts'

interface Props {
  labels: Messages['profileEditor']['form']
  stored: StoredProfile
  /** A group has no pronouns. */
  isGroup?: boolean
}

export function ProfileForm({ labels, stored, isGroup }: Props) {
  const {
    shown,
    contested,
    isReady,
    isChanged,
    isSaved,
    isBusy,
    failure,
    edit,
    discard,
    onSubmit,
  } = useProfileEditor(stored)
  const issues = failure?.code === 'InvalidRecord' ? failure.issues : []
  const errors = new Map(issues.map(({ path, message }) => [path.replace(/\..*/, ''), message]))
  const isBesideFields = errors.size > 0 && [...errors.keys()].every((name) => name in shown)

  const describeContested = (text: string | undefined) =>
    text === '' ? labels.contested.removed : text && `${labels.contested.changed} ${text}`

  return (
    <form onSubmit={onSubmit} className="card overflow-hidden">
      <Banner src={shown.banner ?? undefined} />
      <fieldset disabled={!isReady} className="grid min-w-0 gap-5 px-4 pb-5 sm:px-5">
        <Avatar
          isLarge
          src={shown.avatar ?? undefined}
          name={shown.displayName || stored.actor}
          className="-mt-10 size-22 text-3xl ring-4 ring-surface"
        />
        <div className="grid gap-3 sm:grid-cols-2 sm:gap-5">
          {PICTURE_FIELDS.map((field) => (
            <PicturePicker
              key={field}
              labels={labels}
              field={field}
              canRemove={typeof shown[field] === 'string'}
              error={errors.get(field)}
              onChange={(picture) => edit({ [field]: picture })}
            />
          ))}
        </div>
        <div
          className={`grid items-start gap-5 ${isGroup ? '' : 'sm:grid-cols-2 sm:*:nth-[n+3]:col-span-2'}`}
        >
          {TEXT_FIELDS.filter((name) => !isGroup || name !== 'pronouns').map((name) => (
            <TextField
              key={name}
              name={name}
              label={labels[name].label}
              hint={describeContested(contested(name))}
              value={shown[name]}
              error={errors.get(name)}
              onChange={(value) => edit({ [name]: value })}
            />
          ))}
        </div>
      </fieldset>
      <div className="grid gap-4 border-t border-line p-4 sm:px-5">
        <FailureNotice
          failure={isBesideFields && failure ? { ...failure, message: labels.fixFields } : failure}
        />
        {isSaved && (
          <Notice
            tone="success"
            action={
              <a href={stored.path} className={buttonClass()}>
                {labels.view}
              </a>
            }
          >
            {labels.saved}
          </Notice>
        )}
        <div className="flex flex-wrap items-center gap-2">
          <Button type="submit" look="primary" disabled={!isReady} isBusy={isBusy}>
            {labels.save}
          </Button>
          {isChanged && (
            <>
              <Button look="quiet" onClick={discard}>
                {labels.discard}
              </Button>
              <span className="ml-auto text-small text-muted">{labels.unsaved}</span>
            </>
          )}
        </div>
      </div>
    </form>
  )
}
