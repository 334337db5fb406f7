import type { DidDocument } from '../keys/verification-method.ts'

/** Each gives `undefined` when the DID does not exist, and throws when it could not look. */
export interface IdentitySources {
  /** Of a did:plc or a did:web. */
  didDocument(did: string): Promise<DidDocument | undefined>
  /** The directory's answer as it came. Its reader verifies it. */
  plcLog(did: string): Promise<unknown>
}

/** Remembers each answer, failures too, so it is for the span of one check. */
export function once<Value>(load: (key: string) => Promise<Value>) {
  const loads = new Map<string, Promise<Value>>()
  return (key: string) => {
    const loading = loads.get(key) ?? load(key)
    loads.set(key, loading)
    return loading
  }
}
