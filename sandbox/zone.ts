import type { PDS } from '@atproto/pds'
import { isValidHandle } from '@atproto/syntax'
import { readJsonFile, writeJsonFile } from './json-file.ts'

const HANDLE_PREFIX = '_atproto.'

/** The local network's DNS records: one for each handle on a PDS, and those that people add. */
export class Zone {
  readonly hosts: PDS[] = []
  readonly #path: string
  readonly #added: Map<string, string[]>

  constructor(path: string) {
    this.#path = path
    this.#added = new Map(readJsonFile<[string, string[]][]>(path, []))
  }

  /** Replaces the TXT records at `name`. */
  set(name: string, values: string[]): void {
    if (values.length > 0) this.#added.set(name.toLowerCase(), values)
    else this.#added.delete(name.toLowerCase())
    writeJsonFile(this.#path, this.added())
  }

  added(): [name: string, values: string[]][] {
    return [...this.#added]
  }

  async lookUp(asked: string): Promise<string[]> {
    const name = asked.toLowerCase()
    const added = this.#added.get(name)
    const handle = name.slice(HANDLE_PREFIX.length)
    if (added || !name.startsWith(HANDLE_PREFIX) || !isValidHandle(handle)) return added ?? []

    for (const { ctx } of this.hosts) {
      const isHosted = ctx.cfg.identity.serviceHandleDomains.some((domain) =>
        handle.endsWith(domain),
      )
      const account = isHosted ? await ctx.accountManager.getAccount(handle) : null
      if (account) return [`did=${account.did}`]
    }
    return []
  }

  async resolveHandle(handle: string): Promise<string | undefined> {
    const records = await this.lookUp(HANDLE_PREFIX + handle)
    return records.length === 1 ? /^did=(.+)/.exec(records[0] ?? '')?.[1] : undefined
  }
}
