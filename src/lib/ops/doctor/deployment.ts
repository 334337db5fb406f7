import { z } from 'zod'
import { KNOWN_CHAINS } from '#lib/core/wallet/chains.ts'
import { loadCatalog } from '#lib/index/catalog.ts'
import { createRecordValidator } from '#lib/network/lexicons/validator.ts'
import type { Config } from '#lib/platform/config/config.ts'
import { checkSettings, type Environment } from '#lib/platform/config/load-config.ts'
import { describeBriefly } from '#lib/platform/log.ts'
import { createOutboundClient, type OutboundClient } from '#lib/platform/outbound/client.ts'
import { LOOPBACK_HOSTS, onlyOrigin, PUBLIC_HOSTS } from '#lib/platform/outbound/policy.ts'
import { expectSuccess, jsonInput, parseAnswer } from '#lib/platform/outbound/xrpc.ts'
import { checkClient } from './deployment-client.ts'
import { checkGroupHost } from './deployment-groups.ts'
import { checkProxy } from './deployment-proxy.ts'
import { checkStores } from './deployment-stores.ts'
import { checkStreams } from './deployment-streams.ts'
import { BOUNDS, fetchDocument } from './fetch-document.ts'
import {
  lookingUp,
  pass,
  skipped,
  toRows,
  trying,
  violation,
  type Diagnosis,
  type CheckRow,
} from './row.ts'

const APP_FIX = 'Start it with "signet serve", and check that PUBLIC_URL leads to it.'

const clientFor = (url: string) => createOutboundClient(onlyOrigin(new URL(url).origin))

/** Checks what a deployment's settings name. It migrates nothing and starts nothing. */
export async function checkDeployment(env: Environment): Promise<CheckRow[]> {
  const { config, problems } = checkSettings(env)
  if (!config) {
    return problems.map(([name, problem]) => ({
      check: `setting ${name}`,
      ...violation(`It ${problem}.`, 'Correct it, and the other checks can run.'),
    }))
  }

  const outbound = createOutboundClient(config.sandbox ? LOOPBACK_HOSTS : PUBLIC_HOSTS)
  const own = clientFor(config.publicUrl)
  const app = await trying(async () => {
    const { status, version } = await fetchDocument(own, new URL('/health', config.publicUrl))
    return status === 'ok' && typeof version === 'string'
      ? pass(`Signet ${version} is ready at ${config.publicUrl}.`)
      : violation(`What answers at ${config.publicUrl} is not Signet.`, APP_FIX)
  }, APP_FIX)

  await using stores = await checkStores(config, app.status === 'pass')
  const [proxy, directory, client, groupHost, chains, streams] = await Promise.all([
    checkProxy(config, own, app.status === 'pass'),
    lookingUp(async () => {
      const url = new URL('/_health', config.plcUrl)
      expectSuccess(await clientFor(config.plcUrl).request(url, {}, BOUNDS))
      return pass(`${config.plcUrl} answers.`)
    }, 'Check PLC_URL, and that this machine can reach it.'),
    checkClient(config, { own, outbound }),
    checkGroupHost(config.groups, outbound),
    checkChains(config, outbound),
    checkStreams(config, stores.db, own),
  ])
  const settings = await loadCatalog(config.index.lexiconDir, await createRecordValidator()).then(
    () => pass('All are valid.'),
    (error: unknown) =>
      violation(describeBriefly(error), 'Correct LEXICON_DIR, or the file in it.'),
  )
  return toRows({
    settings,
    app,
    ...proxy,
    ...stores.findings,
    directory,
    ...client,
    groupHost,
    ...chains,
    ...streams,
  })
}

async function checkChains({ rpcUrls, sandbox }: Config, outbound: OutboundClient) {
  async function check(id: number): Promise<[string, Diagnosis]> {
    const own = rpcUrls.get(id)
    const url = own ?? KNOWN_CHAINS.find((chain) => chain.id === id)?.publicRpcUrl
    const fix = `Set EVM_RPC_URL_${id} to a node of that chain. Contract wallets cannot be checked without one.`
    const finding = await lookingUp(async () => {
      if (!url || (sandbox && !own)) return skipped('The sandbox reaches no public node.')
      const { type, bytes: body } = jsonInput({
        jsonrpc: '2.0',
        id: 1,
        method: 'eth_chainId',
        params: [],
      })
      const request = { method: 'POST', headers: { 'content-type': type }, body }
      const answer = await (own ? clientFor(own) : outbound).request(new URL(url), request, BOUNDS)
      const { result } = parseAnswer(
        z.object({ result: z.string().regex(/^0x[\da-f]+$/i) }),
        expectSuccess(answer),
      )
      return Number(result) === id
        ? pass(`${answer.host} answers for it.`)
        : violation(`${answer.host} is a node of chain ${Number(result)}.`, fix)
    }, fix)
    return [`chain ${id}`, finding]
  }
  const ids = new Set([...KNOWN_CHAINS.map(({ id }) => id), ...rpcUrls.keys()])
  return Object.fromEntries(await Promise.all([...ids].map(check)))
}
