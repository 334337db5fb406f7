import { createAuth, type Auth } from '#lib/auth/auth.ts'
import { createServiceAuthVerifier } from '#lib/auth/service-auth.ts'
import type { Actor } from '#lib/core/identity/actor.ts'
import { createAccount, type Account } from '#lib/features/account/account.ts'
import { createDownloadTokens } from '#lib/features/files/download-tokens.ts'
import { createFiles, type Files } from '#lib/features/files/files.ts'
import { openFileStore } from '#lib/features/files/storage/open-store.ts'
import { createGroups, type Groups } from '#lib/features/groups/groups.ts'
import { outsideMethods } from '#lib/features/groups/names.ts'
import { resealCredentials } from '#lib/features/groups/store/credentials.ts'
import { createLocations, type Locations } from '#lib/features/locations/locations.ts'
import { createMutes, type Mutes } from '#lib/features/mutes/mutes.ts'
import { createPictures, type Pictures } from '#lib/features/pictures/pictures.ts'
import { createPortability, type Portability } from '#lib/features/portability/portability.ts'
import { createProfiles, type Profiles } from '#lib/features/profile/profiles.ts'
import { createRecords, type Records } from '#lib/features/records/records.ts'
import { createSocial, type Social } from '#lib/features/social/social.ts'
import { createVisibility, type Visibility } from '#lib/features/visibility/visibility.ts'
import { createWalletLinks, type WalletLinks } from '#lib/features/wallet-links/wallet-links.ts'
import { createXrpcProxy, type XrpcProxy } from '#lib/features/xrpc-proxy/proxy.ts'
import type { GraphqlApi } from '#lib/index/graphql/api.ts'
import { renderGraphiql, type GraphiqlPage } from '#lib/index/graphql/graphiql.ts'
import { createIndexer, type Indexer } from '#lib/index/indexer.ts'
import { createIndexQueries, type IndexQueries } from '#lib/index/query/queries.ts'
import { createReadModel, type ReadModel } from '#lib/index/read-model/read-model.ts'
import { createBlobCopies } from '#lib/index/store/blob-copies.ts'
import type { Directory, NoteIdentityChange } from '#lib/network/directory/directory.ts'
import { createRecordValidator } from '#lib/network/lexicons/validator.ts'
import { createNetwork, type Network } from '#lib/network/network.ts'
import { createAdmin, type Admin } from '#lib/ops/admin/admin.ts'
import { checkAccount, type AccountReport } from '#lib/ops/doctor/account.ts'
import type { Config } from '#lib/platform/config/config.ts'
import { createClientAddress } from '#lib/platform/http/client-address.ts'
import { defineCookie, type Cookie } from '#lib/platform/http/cookie.ts'
import type { Locale } from '#lib/platform/i18n/locales.ts'
import type { Log } from '#lib/platform/log.ts'
import type { Meter } from '#lib/platform/meter.ts'
import { openPlatform, type Platform, type ProcessOptions } from '#lib/platform/platform.ts'
import type { RateLimiter } from '#lib/platform/rate-limit.ts'

/** All that routes, pages and commands can call. It holds no store and no client of other hosts. */
export interface Services {
  config: Config
  log: Log
  rateLimiter: RateLimiter
  meter: Meter
  /** The caller's address, as far as the trusted proxies vouch for it. */
  clientAddress(headers: Headers): string
  localeCookie: Cookie
  actingCookie: Cookie

  directory: Directory
  auth: Auth
  indexer: Indexer
  index: IndexQueries
  readModel: ReadModel
  /** These two are large and seldom used, and are built when first asked for. */
  graphql(): Promise<GraphqlApi>
  graphiql(): Promise<GraphiqlPage>

  account: Account
  files: Files
  groups: Groups
  locations: Locations
  mutes: Mutes
  pictures: Pictures
  portability: Portability
  profiles: Profiles
  records: Records
  social: Social
  visibility: Visibility
  walletLinks: WalletLinks
  xrpcProxy: XrpcProxy

  admin: Admin
  diagnoseAccount(actor: Actor, locale: Locale): Promise<AccountReport>
  close(): Promise<void>
}

const YEAR_SECONDS = 365 * 24 * 60 * 60

/** Opens the stores, and builds everything that lives as long as the process. */
export async function createServices(config: Config, options?: ProcessOptions): Promise<Services> {
  const platform = await openPlatform(config, options)
  try {
    return await wireServices(platform, createNetwork(config, platform.log, platform.hostBudget))
  } catch (error) {
    await Promise.allSettled([platform.close()])
    throw error
  }
}

/** The composition root. Each feature is built once, and is handed by name what it needs. */
export async function wireServices(platform: Platform, network: Network): Promise<Services> {
  const { config, log, db, kv, sealer, secrets, rateLimiter } = platform
  const { outbound, outboundPolicy, resolveTxt, directory, plc, callChain, reader, sources } =
    network
  if (config.previousSecret) await resealCredentials(db, sealer)

  const validator = await createRecordValidator()
  const auth = await createAuth(
    { config, kv, sealer, directory, outbound, log },
    outsideMethods(config),
  )
  const index = createIndexQueries({ config, db, directory })
  const indexer = await createIndexer({
    config,
    db,
    log,
    directory,
    outbound,
    outboundPolicy,
    reader,
    validator,
    sources,
  })
  const noteIdentityChange: NoteIdentityChange = (did) => {
    directory.forget(did)
    return indexer.noteIdentity(did)
  }

  const readModel = createReadModel({
    config,
    db,
    log,
    directory,
    reader,
    meter: network.meter,
    indexer,
  })
  const blobCopies = createBlobCopies({ config, db })

  const profiles = createProfiles({ outbound, reader, readModel, validator })
  const walletLinks = await createWalletLinks({ config, db, kv, reader, readModel, callChain })
  const locations = createLocations({ log, db, kv, outbound, reader, blobCopies })
  const mutes = createMutes({ db, reader })
  const records = createRecords({
    kv,
    directory,
    reader,
    validator,
    sources,
    index,
    readModel,
    profiles,
    mutes,
  })
  const groups = createGroups({
    config,
    log,
    db,
    kv,
    sealer,
    rateLimiter,
    outbound,
    resolveTxt,
    directory,
    plc,
    reader,
    callChain,
    validator,
    index,
    readModel,
    profiles,
    mutes,
    verifyServiceAuth: createServiceAuthVerifier({ directory, kv }),
    noteWrite: indexer.noteWrite,
    noteIdentityChange,
  })
  const visibility = createVisibility({ index, reader, readModel, groups })
  const files = createFiles({
    config,
    log,
    db,
    kv,
    fileStore: await openFileStore(config),
    downloadTokens: createDownloadTokens(secrets),
    directory,
    reader,
    sources,
    visibility,
    profiles,
    records,
    walletLinks,
    groups,
  })

  return {
    config,
    log,
    rateLimiter,
    meter: network.meter,
    clientAddress: createClientAddress(config.trustedProxies),
    localeCookie: defineCookie('signet_locale', YEAR_SECONDS, !config.isLoopback),
    actingCookie: defineCookie('signet_acting_as', YEAR_SECONDS, !config.isLoopback),
    directory,
    auth,
    indexer,
    index,
    readModel,
    graphql: onFirstUse(async () => {
      const { createGraphqlApi } = await import('#lib/index/graphql/api.ts')
      return createGraphqlApi({ config, db, log, indexer })
    }),
    graphiql: onFirstUse(renderGraphiql),
    account: createAccount({
      kv,
      sealer,
      directory,
      plc,
      outbound,
      scopes: auth.scopes,
      stepUps: auth.stepUps,
      noteIdentityChange,
    }),
    files,
    groups,
    locations,
    mutes,
    pictures: createPictures({ index, readModel, blobCopies, profiles, records, visibility }),
    portability: createPortability({ directory, outbound, reader, validator, callChain }),
    profiles,
    records,
    social: createSocial({ config, db, kv, reader, mutes }),
    visibility,
    walletLinks,
    xrpcProxy: createXrpcProxy(
      {
        directory,
        outbound,
        reader,
        noteIdentityChange,
        writerFor: groups.writerFor,
        openBlob: visibility.openBlob,
      },
      groups.proxyMethods,
    ),
    admin: createAdmin({ config, db, kv, indexer }),
    diagnoseAccount: (actor, locale) =>
      checkAccount({ directory, outbound, sources }, actor, locale),
    async close() {
      await Promise.all([auth.settle(), indexer.stop(), locations.close()])
      await platform.close()
    },
  }
}

function onFirstUse<T>(build: () => Promise<T>): () => Promise<T> {
  let built: Promise<T> | undefined
  return () => (built ??= build())
}
