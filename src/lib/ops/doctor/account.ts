import { isDidPlc, type AtprotoDid } from '@atproto/did'
import { unlessRefused } from '#lib/core/encoding/coded-error.ts'
import type { Actor } from '#lib/core/identity/actor.ts'
import { claimedHandle, pdsOf } from '#lib/core/identity/did-document.ts'
import type { HandleFinding, HandleTrace } from '#lib/core/identity/handle.ts'
import { verifyPlcLog } from '#lib/core/identity/plc-log.ts'
import { toDidKey } from '#lib/core/keys/did-key.ts'
import { isAtprotoKeyType } from '#lib/core/keys/key.ts'
import { findVerificationKey, type DidDocument } from '#lib/core/keys/verification-method.ts'
import type { Sources } from '#lib/core/verify/sources.ts'
import type { Directory } from '#lib/network/directory/directory.ts'
import { translatorFor } from '#lib/platform/i18n/catalogs.ts'
import type { Locale } from '#lib/platform/i18n/locales.ts'
import type { OutboundClient } from '#lib/platform/outbound/client.ts'
import { checkHost, HOST_CHECKS } from './account-host.ts'
import {
  each,
  fromLookupFailure,
  pass,
  skipped,
  toRows,
  unchecked,
  violation,
  type Diagnosis,
} from './row.ts'

export interface AccountDoctorDependencies {
  directory: Directory
  outbound: OutboundClient
  sources: Sources
}

type Translator = ReturnType<typeof translatorFor>

const FRESH = { fresh: true }
const DOCUMENT_CHECKS = ['document', 'handleBothWays', 'plcLog'] as const

export type AccountReport = Awaited<ReturnType<typeof checkAccount>>

/** Follows an account from its name to its sign-in server, as any app must. Nothing comes from a cache. */
export async function checkAccount(
  deps: AccountDoctorDependencies,
  actor: Actor,
  locale: Locale = 'en',
) {
  const { directory } = deps
  const t = translatorFor(locale)
  const notReached = skipped(t('doctor.notReached'))

  const typed = 'handle' in actor ? await directory.traceHandle(actor.handle, FRESH) : undefined
  const did = 'did' in actor ? actor.did : typed?.outcome.status === 'found' && typed.outcome.did
  let failure: Diagnosis | undefined
  const document = did
    ? await directory.document(did, FRESH).catch((error: unknown) => {
        failure = fromLookupFailure(error, t('doctor.document.fix'), locale)
        return undefined
      })
    : undefined
  const handle = 'handle' in actor ? actor.handle : document && claimedHandle(document)
  const trace = typed ?? (handle ? await directory.traceHandle(handle, FRESH) : undefined)
  const pds = document && pdsOf(document)

  const handleFindings =
    handle && trace
      ? judgeHandle(t, handle, trace, did || 'did:…')
      : each(['handleDns', 'handleHttps'], notReached)
  const [documentFindings, hostFindings] = await Promise.all([
    did && document
      ? checkPlcLog(deps, t, did, document).then((plcLog) => ({
          document: judgeDocument(t, document),
          handleBothWays: judgeClaim(t, document, handle, trace),
          plcLog,
        }))
      : { ...each(DOCUMENT_CHECKS, notReached), document: failure ?? notReached },
    did && pds ? checkHost(deps, { did, pds }, locale) : each(HOST_CHECKS, notReached),
  ])
  return toRows({ ...handleFindings, ...documentFindings, ...hostFindings })
}

function judgeHandle(t: Translator, handle: string, { dns, https }: HandleTrace, did: string) {
  function judge(method: 'dns' | 'https', own: HandleFinding, other: HandleFinding): Diagnosis {
    const fix = t(`doctor.handle.${method}Fix`, { handle, did })
    if (own.status === 'conflict') {
      return violation(t('doctor.handle.several', { dids: own.dids.join(', ') }), fix)
    }
    if (own.status === 'found') {
      // DNS decides, but an app that cannot ask it, as in a browser, finds the other account.
      const isAtOdds = other.status === 'found' && other.did !== own.did && own.did !== did
      return isAtOdds
        ? violation(t('doctor.handle.atOdds', { did: own.did }), fix)
        : pass(t('doctor.handle.names', { did: own.did }))
    }
    if (other.status === 'found') return skipped(t('doctor.handle.notNeeded'))
    if (own.status === 'unchecked') return unchecked(t('doctor.handle.noAnswer'), fix)
    return (other.status === 'unchecked' ? unchecked : violation)(t('doctor.handle.nothing'), fix)
  }
  return { handleDns: judge('dns', dns, https), handleHttps: judge('https', https, dns) }
}

function signingKeyOf(document: DidDocument): string | undefined {
  const key = unlessRefused(() => findVerificationKey(document, 'atproto'))
  return key && isAtprotoKeyType(key.type) ? toDidKey(key) : undefined
}

function judgeDocument(t: Translator, document: DidDocument): Diagnosis {
  const pds = pdsOf(document)
  if (!pds) return violation(t('doctor.document.noHost'), t('doctor.document.partsFix'))
  if (!signingKeyOf(document)) {
    return violation(t('doctor.document.noKey'), t('doctor.document.partsFix'))
  }
  return pass(t('doctor.document.sound', { did: document.id, pds }))
}

function judgeClaim(
  t: Translator,
  document: DidDocument,
  handle?: string,
  trace?: HandleTrace,
): Diagnosis {
  const claimed = claimedHandle(document)
  const fix = t('doctor.claim.fix')
  if (!claimed || !trace) return violation(t('doctor.claim.none'), fix)
  if (claimed !== handle) return violation(t('doctor.claim.other', { claimed }), fix)
  const { outcome } = trace
  if (outcome.status === 'unchecked') {
    return unchecked(t('doctor.handle.noAnswer'), t('doctor.later'))
  }
  return outcome.status === 'found' && outcome.did === document.id
    ? pass(t('doctor.claim.mutual', { claimed }))
    : violation(
        t('doctor.claim.unanswered', { claimed }),
        t('doctor.handle.dnsFix', { handle, did: document.id }),
      )
}

async function checkPlcLog(
  { sources }: AccountDoctorDependencies,
  t: Translator,
  did: AtprotoDid,
  document: DidDocument,
): Promise<Diagnosis> {
  if (!isDidPlc(did)) return skipped(t('doctor.log.notPlc'))
  const [answer] = await Promise.allSettled([sources.plcLog(did)])
  if (answer.status === 'rejected') return unchecked(t('doctor.log.noAnswer'), t('doctor.later'))
  const { history, code } = await verifyPlcLog(answer.value, did)
  if (!history) return violation(t(`reasons.${code}`), t('doctor.log.fix'))
  const { state, steps } = history
  const isSame =
    state?.verificationMethods.atproto === signingKeyOf(document) &&
    URL.parse(state?.services.atproto_pds?.endpoint ?? '')?.origin === pdsOf(document) &&
    claimedHandle({ id: did, alsoKnownAs: state?.alsoKnownAs }) === claimedHandle(document)
  return isSame
    ? pass(t('doctor.log.verified', { count: steps.length }))
    : violation(t('doctor.log.differs'), t('doctor.log.fix'))
}
