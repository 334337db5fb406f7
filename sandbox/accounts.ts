export const PASSWORD = 'password'

export interface Account {
  did: string
  handle: string
  email: string
  pdsUrl: string
  /** A password session's token, for writing to the repo as another app would. */
  accessJwt: string
}

export type RepoLogin = Pick<Account, 'did' | 'pdsUrl' | 'accessJwt'>

interface Procedure {
  token?: string
  json?: unknown
  blob?: Blob
}

export async function callPds<Output>(
  pdsUrl: string,
  nsid: string,
  { token, json, blob }: Procedure,
): Promise<Output> {
  const headers = new Headers(token ? { authorization: `Bearer ${token}` } : {})
  if (json) headers.set('content-type', 'application/json')
  const body = json ? JSON.stringify(json) : blob
  const response = await fetch(`${pdsUrl}/xrpc/${nsid}`, { method: 'POST', headers, body })
  const text = await response.text()
  if (!response.ok) throw new Error(`${nsid} answered ${response.status}: ${text}`)
  return JSON.parse(text || '{}') as Output
}

export async function createAccount(pdsUrl: string, handle: string): Promise<Account> {
  const email = handle.replace(/\..*/, '@mail.test')
  const { did, accessJwt } = await callPds<Account>(pdsUrl, 'com.atproto.server.createAccount', {
    json: { handle, email, password: PASSWORD },
  })
  return { did, handle, email, pdsUrl, accessJwt }
}

export async function putRecord(
  account: RepoLogin,
  collection: string,
  rkey: string,
  fields: object,
) {
  return callPds<{ uri: string; cid: string }>(account.pdsUrl, 'com.atproto.repo.putRecord', {
    token: account.accessJwt,
    json: { repo: account.did, collection, rkey, record: { $type: collection, ...fields } },
  })
}

export async function uploadBlob(
  { pdsUrl, accessJwt: token }: Account,
  blob: Blob,
): Promise<unknown> {
  return (await callPds<{ blob: unknown }>(pdsUrl, 'com.atproto.repo.uploadBlob', { token, blob }))
    .blob
}
