import { randomBytes } from 'node:crypto'
import { createAccount } from '#sandbox/accounts.ts'
import { Visitor } from '../../support/visitor.ts'
import { PDS_URL, PUBLIC_URL } from './network.ts'

export const visitor = () => new Visitor({ url: PUBLIC_URL, origin: PUBLIC_URL })

export const newName = () => `u${randomBytes(4).toString('hex')}`

export const newAccount = (host = PDS_URL) =>
  createAccount(host, `${newName()}.${new URL(host).host}`)

export async function signedIn(host = PDS_URL) {
  const account = await newAccount(host)
  return { ...account, browser: await visitor().signIn(account.handle) }
}
