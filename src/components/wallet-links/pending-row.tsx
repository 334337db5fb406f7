import { useState } from 'react'
import { useConnection } from 'wagmi'
import { ApiError } from '../forms/api.ts'
import { ConfirmedAction } from '../forms/confirmed-action.tsx'
import { FailureNotice } from '../forms/failure-notice.tsx'
import { useAction } from '../forms/use-action.ts'
import { Button } from '../ui/button.tsx'
import { Field } from '../ui/field.tsx'
import { Row, RowActions } from '../ui/rows.tsx'
import { ValueList } from '../ui/value-list.tsx'
import { usePendingCalls, type PendingMessage } from './use-pending-calls.ts'
import type { WalletLabels } from './wallet-errors.ts'

export interface ShownPending extends PendingMessage {
  /** Its chain, its form and how long it is kept, in the reader's language. */
  facts: string[]
  /** The EIP-712 hash, by which owners can tell that they sign this message. */
  hash: string
}

interface Props {
  labels: WalletLabels
  pending: ShownPending
  onEnded: (outcome: 'linked' | 'discarded') => void
}

export function PendingRow({ labels, pending, onEnded }: Props) {
  const { did, evmAddress, nonce } = pending.message
  const words = labels.pending
  const calls = usePendingCalls(labels, did)
  const isConnected = useConnection().address === evmAddress
  // A shared wallet may not answer for days, and the other ways must stay open meanwhile.
  const [checking, asking, pasting] = [useAction(), useAction(), useAction()]
  const [wantsToPaste, setWantsToPaste] = useState(false)
  const typed = calls.unsent.draft[nonce]
  const isPasting = wantsToPaste || typed !== undefined

  async function link(work: () => Promise<void>) {
    for (const action of [checking, asking, pasting]) action.clear()
    await work()
    onEnded('linked')
    calls.refresh()
  }

  async function discard() {
    await calls.discard(pending)
    onEnded('discarded')
    calls.refresh()
  }

  async function checkAgain() {
    try {
      await link(() => calls.finish(pending))
    } catch (error) {
      const mayAsk = isConnected && error instanceof ApiError && error.code === 'LinkNotApproved'
      if (!mayAsk || asking.isBusy) throw error
      asking.run(() => link(() => calls.signAndFinish(pending)))
    }
  }

  return (
    <Row>
      <div className="grid w-full grid-cols-1 gap-3">
        <div className="grid grid-cols-1 gap-1">
          <code className="text-small wrap-anywhere">{evmAddress}</code>
          <p className="flex flex-wrap gap-x-4 gap-y-1 text-small text-muted">
            {pending.facts.map((fact) => (
              <span key={fact}>{fact}</span>
            ))}
          </p>
          <ValueList
            rows={[
              [words.nonce, nonce],
              [words.hash, pending.hash],
            ]}
          />
        </div>
        <RowActions>
          <Button isBusy={checking.isBusy} onClick={() => checking.run(checkAgain)}>
            {words.check}
          </Button>
          {!isPasting && <Button onClick={() => setWantsToPaste(true)}>{words.paste}</Button>}
          <ConfirmedAction
            look="quiet"
            labels={words.discard}
            accessibleName={`${words.discard.confirm} ${evmAddress}`}
            work={discard}
          />
          <span role="status" className="text-small text-muted">
            {asking.isBusy && labels.confirmInWallet}
          </span>
        </RowActions>
        {isPasting && (
          <form
            method="post"
            onSubmit={pasting.submit(() => link(() => calls.finish(pending, typed)))}
            className="grid grid-cols-1 gap-3"
          >
            <Field label={words.signature} hint={words.signatureHint}>
              {(control) => (
                <textarea
                  {...control}
                  className={`${control.className} font-mono`}
                  rows={4}
                  required
                  autoFocus={wantsToPaste}
                  autoCapitalize="none"
                  spellCheck={false}
                  value={typed ?? ''}
                  onChange={({ target }) => calls.unsent.update({ [nonce]: target.value })}
                />
              )}
            </Field>
            <Button
              type="submit"
              look="primary"
              isBusy={pasting.isBusy}
              className="justify-self-start"
            >
              {words.submit}
            </Button>
          </form>
        )}
        <FailureNotice failure={checking.failure ?? pasting.failure ?? asking.failure} />
      </div>
    </Row>
  )
}
