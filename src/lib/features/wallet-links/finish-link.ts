import { encodeFunctionData, getAddress, parseAbi, size, type Hex } from 'viem'
import { z } from 'zod'
import { buildLink } from '#lib/core/wallet/build-link.ts'
import type { CallChain } from '#lib/core/wallet/chain-caller.ts'
import { assertLinkHolds } from '#lib/network/repo/link-guard.ts'
import type { RepoWriter } from '#lib/network/repo/writer.ts'
import { hasCode, SignetError } from '#lib/platform/errors.ts'
import type { KeyValueStore } from '#lib/platform/kv/store.ts'
import { linkWallet } from './change-links.ts'
import type { LinkDependencies } from './list-links.ts'
import { discardPending } from './pending-links.ts'
import { changePending, readPending, type PendingLink } from './pending-store.ts'

type Dependencies = LinkDependencies & { callChain: CallChain; kv: KeyValueStore }

/** What a contract is given for a message that it has approved on chain. */
const NO_SIGNATURE = '0x'
/** What `dev.signet.link#contractProof` holds. */
const MAX_DIGITS = 65_536
/** A Safe takes at least this much for each owner. */
const OWNER_BYTES = 65
const GET_THRESHOLD = encodeFunctionData({
  abi: parseAbi(['function getThreshold() view returns (uint256)']),
})
const REFUSALS = ['InvalidLink', 'TooFewOwners', 'SignatureNotAccepted', 'SignatureDoesNotFit']

export const finishSchema = z.object({ nonce: z.string(), signature: z.string().default('') })

/**
 * Makes a link of a pending message. With no signature, it tries one that an outage held up, and
 * then asks whether the contract has approved the message on chain.
 */
export async function finishLink(
  deps: Dependencies,
  writer: RepoWriter,
  { nonce, signature: typed }: z.infer<typeof finishSchema>,
): Promise<{ uri: string; isNew: boolean }> {
  const { kv, callChain } = deps
  const { did } = writer
  const pending = (await readPending(kv, did)).find(({ message }) => message.nonce === nonce)
  if (!pending) throw new SignetError('PendingLinkGone')
  const given = readSignature(typed)

  try {
    const signature = await (given
      ? requireAccepted(callChain, pending, given)
      : findApproval(callChain, pending))
    const linked = await linkWallet(deps, writer, { ...pending, signature })
    // The link is written, and listing drops a message that is left behind.
    await Promise.allSettled([discardPending(kv, did, nonce)])
    return linked
  } catch (error) {
    // It may have taken days to collect, and nothing is known against it.
    if (given && !hasCode(error, ...REFUSALS)) {
      const withSignature = (one: PendingLink) =>
        one.message.nonce === nonce ? { ...one, signature: given } : one
      await Promise.allSettled([changePending(kv, did, (all) => all.map(withSignature))])
    }
    throw error
  }
}

/** Pasted text may be wrapped in lines, or lack its prefix. */
function readSignature(typed: string): Hex | undefined {
  const digits = typed.replace(/\s/g, '').replace(/^0x/i, '')
  if (digits.length > MAX_DIGITS || !/^([\da-f]{2})*$/i.test(digits)) {
    throw new SignetError('InvalidLink', {}, { reason: 'malformedWalletSignature' })
  }
  return digits ? `0x${digits}` : undefined
}

/** Why the wallet does not take the signature. Throws if its chain cannot be asked. */
async function refusalOf(callChain: CallChain, pending: PendingLink, signature: Hex) {
  const { collection, message } = pending
  const { record } = await buildLink({ collection, message, signature }, new Date())
  try {
    await assertLinkHolds({ collection, record, repo: message.did }, callChain)
    return undefined
  } catch (error) {
    const isNo =
      error instanceof SignetError &&
      (error.reason === 'contractRefused' || error.reason === 'noContract')
    if (isNo) return error
    throw error
  }
}

async function findApproval(callChain: CallChain, pending: PendingLink): Promise<Hex> {
  for (const signature of [pending.signature, NO_SIGNATURE] as const) {
    if (signature && !(await refusalOf(callChain, pending, signature))) return signature
  }
  throw new SignetError('LinkNotApproved')
}

async function requireAccepted(callChain: CallChain, pending: PendingLink, signature: Hex) {
  const refusal = await refusalOf(callChain, pending, signature)
  if (!refusal) return signature
  if (refusal.reason === 'noContract') throw refusal

  const needed = await ownersNeeded(callChain, pending)
  const given = Math.floor(size(signature) / OWNER_BYTES)
  throw given > 0 && given < needed
    ? new SignetError('TooFewOwners', { needed, given })
    : new SignetError('SignatureNotAccepted')
}

/** ERC-1271 gives no reason for a no, but a Safe tells how many owners must sign. Others give 0. */
async function ownersNeeded(callChain: CallChain, { message }: PendingLink): Promise<number> {
  const call = { to: getAddress(message.evmAddress), data: GET_THRESHOLD }
  // The refusal stands without the number.
  const answer = await callChain(Number(message.chainId), call).catch(() => '')
  return /^0x0{62}[\da-f]{2}$/i.test(answer) ? Number(answer) : 0
}
