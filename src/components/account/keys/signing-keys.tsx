'use client'

import { KeyRound } from 'lucide-react'
import type { PublishedKey } from '#lib/features/account/load-identity.ts'
import { ConfirmedAction } from '../../forms/confirmed-action.tsx'
import { PostButton } from '../../forms/post-button.tsx'
import { CopyValue } from '../../ui/copy-value.tsx'
import { Notice } from '../../ui/notice.tsx'
import { Pill } from '../../ui/pill.tsx'
import { Row, Rows } from '../../ui/rows.tsx'
import { Section } from '../../ui/section.tsx'
import { ValueList } from '../../ui/value-list.tsx'
import { startingChange } from '../identity/starting-change.ts'
import { AddSigningKey, type KeysLabels } from './add-signing-key.tsx'
import { forgetKey, type HeldKey } from './key-store.ts'
import { useHeldKeys } from './use-held-keys.ts'
import { usePersistence } from './use-persistence.ts'

interface Props {
  labels: KeysLabels
  did: string
  actor: string
  published: PublishedKey[]
}

export function SigningKeys({ labels, did, actor, published }: Props) {
  const { keys, reload } = useHeldKeys()
  const persistence = usePersistence()
  const held = typeof keys === 'string' ? [] : keys
  const entries = [
    ...published.map((key) => ({ ...key, held: held.find(({ didKey }) => didKey === key.didKey) })),
    ...held
      .filter(({ didKey }) => !published.some((key) => key.didKey === didKey))
      .map((key) => ({ name: undefined, didKey: key.didKey, held: key })),
  ]
  return (
    <>
      {keys === 'blocked' && <Notice tone="danger">{labels.blocked}</Notice>}
      <Section
        title={labels.list}
        description={entries.length === 0 && (keys === 'loading' ? labels.loading : labels.none)}
      >
        {held.length > 0 && persistence.isAtRisk && (
          <Notice tone="warning">
            {labels.notPromised} {labels.keepBackup}
          </Notice>
        )}
        {entries.length > 0 && (
          <Rows>
            {entries.map((entry) => (
              <KeyRow
                key={entry.name ?? entry.didKey}
                {...entry}
                labels={labels}
                did={did}
                onForgotten={reload}
              />
            ))}
          </Rows>
        )}
      </Section>
      {Array.isArray(keys) && (
        <Section title={labels.add} description={labels.addDescription}>
          <AddSigningKey labels={labels} actor={actor} persistence={persistence} onAdded={reload} />
        </Section>
      )}
    </>
  )
}

interface RowProps extends Pick<Props, 'labels' | 'did'> {
  /** Its name in the DID document, once it is published. */
  name: string | undefined
  didKey: string | undefined
  held: HeldKey | undefined
  onForgotten: () => void
}

function KeyRow({ labels, did, name, didKey = '', held, onForgotten }: RowProps) {
  const isPlc = did.startsWith('did:plc:')
  const newName = `signet-${didKey.slice(-8)}`
  const method = {
    id: `${did}#${newName}`,
    type: 'Multikey',
    controller: did,
    publicKeyMultibase: didKey.slice('did:key:'.length),
  }
  return (
    <Row>
      <div className="grid w-full grid-cols-1 gap-1">
        <div className="flex flex-wrap items-center gap-2">
          <KeyRound className="size-4 text-muted" />
          <span className="font-medium wrap-anywhere">#{name ?? newName}</span>
          <Pill tone={name ? 'accent' : 'plain'}>
            {name ? labels.published : labels.unpublished}
          </Pill>
          <Pill>{held ? labels.here : labels.elsewhere}</Pill>
        </div>
        {didKey && <CopyValue name={labels.backup.publicKey} value={didKey} />}
        {!name && (
          <p className="text-small text-muted">
            {isPlc ? labels.unpublishedHint : labels.publishByHand}
          </p>
        )}
        {!name && !isPlc && (
          <ValueList rows={[['verificationMethod', JSON.stringify(method, null, 2)]]} />
        )}
      </div>
      {isPlc && !name && (
        <PostButton
          {...startingChange(
            { action: 'addVerificationMethod', name: newName, key: didKey },
            'keys',
          )}
          look="primary"
          label={labels.publish}
        />
      )}
      {isPlc && name && (
        <PostButton
          {...startingChange({ action: 'removeVerificationMethod', name }, 'keys')}
          label={labels.retire}
          accessibleName={`${labels.retire} #${name}`}
        />
      )}
      {held && (
        <ConfirmedAction
          labels={labels.forget}
          accessibleName={`${labels.forget.confirm} #${name ?? newName}`}
          work={() => forgetKey(held).then(onForgotten)}
        />
      )}
    </Row>
  )
}
