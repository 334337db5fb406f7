import { createSources } from '#lib/core/verify/create-sources.ts'
import type { Sources } from '#lib/core/verify/sources.ts'
import type { CallChain } from '#lib/core/wallet/chain-caller.ts'
import type { Config } from '#lib/platform/config/config.ts'
import type { Log } from '#lib/platform/log.ts'
import { createMeter, type Meter } from '#lib/platform/meter.ts'
import type { HostBudget } from '#lib/platform/outbound/budget/host-budget.ts'
import { createOutboundClient, type OutboundClient } from '#lib/platform/outbound/client.ts'
import {
  LOOPBACK_HOSTS,
  onlyOrigin,
  PUBLIC_HOSTS,
  type OutboundPolicy,
} from '#lib/platform/outbound/policy.ts'
import { createChainAccess } from './chains.ts'
import { createDirectory, type Directory } from './directory/directory.ts'
import { createTxtResolver } from './directory/dns.ts'
import { createPlcDirectory, type PlcDirectory } from './directory/plc-directory.ts'
import { createRepoReader, type RepoReader } from './repo/reader.ts'

export interface NetworkSettings extends Pick<Config, 'plcUrl' | 'dnsServers' | 'rpcUrls'> {
  /** Allows loopback, and nothing else. */
  sandbox?: object
}

/** Every way out to other hosts. The app and the CLI both build theirs here. */
export interface Network {
  /** The one guarded client, for any host that outside data names. */
  outbound: OutboundClient
  outboundPolicy: OutboundPolicy
  resolveTxt(name: string): Promise<string[]>
  directory: Directory
  plc: PlcDirectory
  callChain: CallChain
  reader: RepoReader
  /** What the verifier of `core/` looks things up with. */
  sources: Sources
  /** Counts the calls of all these clients against whoever caused them. */
  meter: Meter
}

export function createNetwork(settings: NetworkSettings, log?: Log, budget?: HostBudget): Network {
  const { plcUrl, dnsServers, rpcUrls, sandbox } = settings
  const outboundPolicy = sandbox ? LOOPBACK_HOSTS : PUBLIC_HOSTS
  const meter = createMeter()
  const outbound = createOutboundClient(outboundPolicy, meter.countRequest, budget)
  const plcHost = {
    url: plcUrl,
    outbound: createOutboundClient(onlyOrigin(plcUrl), meter.countRequest),
  }
  const resolveTxt = createTxtResolver(dnsServers)
  const directory = createDirectory({ outbound, plc: plcHost, resolveTxt })
  const askChain = createChainAccess(rpcUrls, outbound, (error, chainId) =>
    log?.warn({ error, chainId }, 'chain not asked'),
  )
  const callChain: CallChain = async (chainId, call) => {
    await meter.countChainCall()
    return askChain(chainId, call)
  }

  return {
    meter,
    outbound,
    outboundPolicy,
    resolveTxt,
    directory,
    plc: createPlcDirectory(plcHost),
    callChain,
    reader: createRepoReader(directory, outbound),
    sources: createSources({
      fetch: outbound,
      plcUrl,
      plcFetch: plcHost.outbound,
      resolveHandle: async (handle) => (await directory.traceHandle(handle)).outcome,
      callChain,
    }),
  }
}
