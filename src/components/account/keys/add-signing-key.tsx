import { useState } from 'react'
import type { Messages } from '#lib/platform/i18n/catalogs.ts'
import { FailureNotice } from '../../forms/failure-notice.tsx'
import { FileButton } from '../../forms/file-button.tsx'
import { useAction } from '../../forms/use-action.ts'
import { Button } from '../../ui/button.tsx'
import { useCommonLabels } from '../../ui/common-labels.tsx'
import { Field } from '../../ui/field.tsx'
import { Notice } from '../../ui/notice.tsx'
import { BackupForm, type BackupLabels } from './backup-form.tsx'
import { keyFileName, makeKey, type NewKey } from './new-key.ts'
import type { Persistence } from './use-persistence.ts'

export type KeysLabels = Messages['signingKeys']['form'] & {
  backup: BackupLabels
  refusals: Record<string, string>
}

interface Props {
  labels: KeysLabels
  actor: string
  persistence: Persistence
  onAdded: () => void
}

type Step = { made: NewKey } | { locked: Uint8Array }

const MAX_FILE_BYTES = 100_000

/** Makes or imports a key. The readable copy lives only until this is done. */
export function AddSigningKey({ labels, actor, persistence, onAdded }: Props) {
  const common = useCommonLabels()
  const action = useAction({ ...labels.refusals, wrongKeyType: labels.onlyP256 })
  const [step, setStep] = useState<Step>()
  const [passphrase, setPassphrase] = useState('')

  function close() {
    setStep(undefined)
    setPassphrase('')
  }

  async function keep({ privateKey }: Pick<NewKey, 'privateKey'>) {
    await (await import('./keep-key.ts')).keepKey(privateKey)
    close()
    onAdded()
  }

  async function make() {
    // Asked now, so that the answer is known while a backup can still be saved.
    persistence.request()
    setStep({ made: await makeKey() })
  }

  async function open(saved: Uint8Array, secret?: string) {
    const privateKey = await (await import('./keep-key.ts')).openKeyFile(saved, secret)
    if (!privateKey) return setStep({ locked: saved })
    persistence.request()
    await keep({ privateKey })
  }

  const cancel = (
    <Button look="quiet" onClick={close}>
      {common.cancel}
    </Button>
  )
  return (
    <>
      {!step && (
        <div className="flex flex-wrap gap-2">
          <Button look="primary" isBusy={action.isBusy} onClick={() => action.run(make)}>
            {labels.make}
          </Button>
          <FileButton
            label={labels.import}
            onFile={(file) =>
              action.run(async () =>
                open(new Uint8Array(await file.slice(0, MAX_FILE_BYTES).arrayBuffer())),
              )
            }
          />
        </div>
      )}
      {step && 'made' in step && (
        <>
          <p>{labels.backupOffer}</p>
          {persistence.isAtRisk && (
            <Notice tone="warning">
              {labels.notPromised} {labels.saveBackup}
            </Notice>
          )}
          <BackupForm
            labels={labels.backup}
            privateKey={step.made.privateKey}
            fileName={keyFileName(actor, 'signing')}
            onSaved={() => action.run(() => keep(step.made))}
          >
            <Button onClick={() => action.run(() => keep(step.made))}>{labels.skipBackup}</Button>
            {cancel}
          </BackupForm>
        </>
      )}
      {step && 'locked' in step && (
        <form
          method="dialog"
          onSubmit={action.submit(() => open(step.locked, passphrase))}
          className="grid max-w-md gap-4"
        >
          <Field label={labels.backup.passphrase}>
            {(control) => (
              <input
                {...control}
                type="password"
                required
                autoFocus
                autoComplete="off"
                value={passphrase}
                onChange={({ target }) => setPassphrase(target.value)}
              />
            )}
          </Field>
          <div className="flex gap-2">
            <Button type="submit" look="primary" isBusy={action.isBusy}>
              {labels.unlock}
            </Button>
            {cancel}
          </div>
        </form>
      )}
      <FailureNotice failure={action.failure} />
    </>
  )
}
