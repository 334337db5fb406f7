import { InvalidClientMetadataError } from '@atproto/oauth-provider/errors'
import { answerWith } from './faults.ts'

const METADATA = '/.well-known/oauth-authorization-server'

/** Has PDS one refuse a client that declares any scope but `known`, in the words of PDS 0.4.123. */
export async function predateGranularScopes(stack, { network, faults }, known) {
  const metadata = await (await fetch(network.one.url + METADATA)).json()
  faults.inject('one', METADATA, answerWith(200, { ...metadata, scopes_supported: known }))

  const { clientManager } = network.one.pds.ctx.oauthProvider
  const getClient = clientManager.getClient.bind(clientManager)
  clientManager.getClient = async (id) => {
    const client = await getClient(id)
    const unknown = client.metadata.scope.split(' ').find((scope) => !known.includes(scope))
    if (unknown) throw new InvalidClientMetadataError(`Unsupported scope "${unknown}"`)
    return client
  }
  stack.defer(() => delete clientManager.getClient)
}
