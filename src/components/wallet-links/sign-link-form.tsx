import { useState } from 'react'
import type { Address } from 'viem'
import { useConfig } from 'wagmi'
import { disconnect, switchChain } from 'wagmi/actions'
import { LINK, OLDER_LINK, type LinkCollection } from '#lib/core/wallet/collections.ts'
import type { CheckedLink } from '#lib/features/wallet-links/list-links.ts'
import { isLinkOf } from '#lib/features/wallet-links/wallets.ts'
import { FailureNotice } from '../forms/failure-notice.tsx'
import { useAction } from '../forms/use-action.ts'
import { Button } from '../ui/button.tsx'
import { Choice } from '../ui/choice.tsx'
import { Field } from '../ui/field.tsx'
import { Notice } from '../ui/notice.tsx'
import type { ShownPending } from './pending-row.tsx'
import { usePendingCalls } from './use-pending-calls.ts'
import { askWallet, type WalletLabels } from './wallet-errors.ts'

export interface LinkTarget {
  did: string
  /** The handle, or the DID when there is none. */
  actor: string
  links: CheckedLink[]
  pending: ShownPending[]
}

/** A wallet with one owner has mostly answered by then, and its owner needs no other way. */
const SHOW_PENDING_MS = 8000

interface Props {
  labels: WalletLabels
  target: LinkTarget
  wallet: { name: string; address: Address; chainId: number }
}

export function SignLinkForm({ labels, target, wallet: { name, address, chainId } }: Props) {
  const config = useConfig()
  const { begin, signAndFinish, refresh, isRefreshing } = usePendingCalls(labels, target.did)
  const signing = useAction()
  const switching = useAction()
  const [wantsOlder, setWantsOlder] = useState(false)
  const [isDone, setIsDone] = useState(false)

  const has = (collection: LinkCollection) =>
    target.links.some((link) => link.collection === collection && isLinkOf(link, address, chainId))
  const isLinked = has(LINK)
  const isOffered = config.chains.some(({ id }) => id === chainId)
  const wanted = ([LINK, OLDER_LINK] as const).filter(
    (collection) => !has(collection) && (collection === LINK || isLinked || wantsOlder),
  )
  const isWaiting = target.pending.some(
    ({ message }) => message.evmAddress === address && Number(message.chainId) === chainId,
  )

  async function link() {
    const timer = setTimeout(refresh, SHOW_PENDING_MS)
    try {
      for (const collection of wanted) {
        await signAndFinish(await begin({ collection, address, chainId }))
        setIsDone(true)
      }
    } finally {
      clearTimeout(timer)
      // Also after a failure: a message now waits, and the first of two records may have been written.
      refresh()
    }
  }

  function switchTo(id: number) {
    signing.clear()
    switching.run(async () => void (await askWallet(labels, switchChain(config, { chainId: id }))))
  }

  return (
    <form onSubmit={signing.submit(link)} className="grid grid-cols-1 gap-4">
      <div className="grid grid-cols-1 gap-3 rounded-md border border-line bg-canvas p-4">
        <p className="font-medium">{labels.statement}</p>
        <dl className="grid grid-cols-1 gap-x-6 gap-y-1 sm:grid-cols-[auto_minmax(0,1fr)]">
          <dt className="text-muted">{name}</dt>
          <dd className="font-mono text-small wrap-anywhere">{address}</dd>
          <dt className="text-muted">{labels.account}</dt>
          <dd className="wrap-anywhere">
            {target.actor !== target.did && `@${target.actor} `}
            <code className="text-small text-muted">{target.did}</code>
          </dd>
        </dl>
        <p className="text-muted">{labels.consequence}</p>
      </div>
      <Field
        label={labels.chain}
        hint={labels.chainHint}
        error={isOffered ? undefined : labels.switchChain}
      >
        {(control) => (
          <select
            {...control}
            className={`${control.className} max-w-xs`}
            value={chainId}
            aria-busy={switching.isBusy}
            onChange={({ target: { value } }) => switchTo(Number(value))}
          >
            {!isOffered && <option value={chainId}>EVM {chainId}</option>}
            {config.chains.map((chain) => (
              <option key={chain.id} value={chain.id}>
                {chain.name}
              </option>
            ))}
          </select>
        )}
      </Field>
      {!isLinked && !has(OLDER_LINK) && (
        <Choice
          type="checkbox"
          label={labels.older}
          hint={labels.olderHint}
          checked={wantsOlder}
          onChange={({ target: { checked } }) => setWantsOlder(checked)}
        />
      )}
      {isLinked && <Notice tone="success">{isDone ? labels.linked : labels.alreadyLinked}</Notice>}
      {isLinked && wanted.length > 0 && <p className="text-muted">{labels.olderHint}</p>}
      {isWaiting && <p className="text-muted">{labels.pending.sameMessage}</p>}
      <FailureNotice failure={signing.failure ?? switching.failure} />
      <div className="flex flex-wrap items-center gap-2">
        {wanted.length > 0 && (
          <Button
            type="submit"
            look={isLinked ? 'secondary' : 'primary'}
            disabled={!isOffered}
            isBusy={signing.isBusy || isRefreshing}
          >
            {isLinked ? labels.older : labels.submit}
          </Button>
        )}
        <Button look="quiet" onClick={() => switching.run(() => disconnect(config))}>
          {labels.another}
        </Button>
        <span role="status" className="text-small text-muted">
          {signing.isBusy && labels.confirmInWallet}
        </span>
      </div>
    </form>
  )
}
