const KB = 1024
const MB = 1024 * KB
const GB = 1024 * MB

export const LIMITS = {
  jsonBytes: 1 * MB,
  jsonDepth: 64,
  /** A blob sent to a PDS. */
  blobBytes: 10 * MB,
  /** A blob read from a PDS: the largest that any Hypercerts lexicon allows. */
  servedBlobBytes: 100 * MB,
  /** A photo before it is scaled down. */
  photoBytes: 30 * MB,
  photoPixels: 120_000_000,
  /** What the doctor sends through a reverse proxy: twice what nginx takes by default. */
  trialBodyBytes: 2 * MB,
  /** Each one may cost a call to a chain. */
  linksPerCollection: 100,
  didDocumentBytes: 256 * KB,
  plcLogBytes: 5 * MB,
  /** An XRPC answer; a page of 100 records is the largest. */
  answerBytes: 16 * MB,
  /** Accounts that the index holds only because a page showed them: in all, and for each. */
  guests: {
    accounts: 10_000,
    bytes: 512 * 2 ** 20,
    bytesEach: 8 * 2 ** 20,
    collections: 40,
    recordsPerCollection: 1000,
  },
  /** Of each kind of backing that one subject has, and of what a project gathers from. */
  backing: { items: 10_000, embeddedItems: 1000, gathered: 1000, depth: 5 },
  graphql: {
    depth: 15,
    pageSize: 100,
    conditions: 20,
    /** Of authors, of labels, and of the values of an `in`. */
    listLength: 500,
    searchCharacters: 500,
    tokens: 5000,
    fields: 1500,
    aliases: 50,
    /** All the pages of one query, with those inside others multiplied out. */
    records: 25_000,
    answerBytes: 32 * MB,
    /** Room for a full page of the largest records. */
    readBytes: 128 * MB,
    seconds: 10,
    /** The embedded database spends half of them on other requests, and is slower. */
    embeddedSeconds: 30,
    /** On one process. */
    subscriptions: 1000,
    sockets: 2000,
    /** Of each of those two. A caller is an account, or without a session an address. */
    perCaller: 50,
    /** For all the accounts at one address, as anyone can make accounts. */
    perAddress: 200,
  },
  /** A gated file, and its rule. */
  fileBytes: 1 * GB,
  ruleBytes: 16 * KB,
  ruleDepth: 32,
} as const

export function formatBytes(bytes: number): { size: number; unit: 'KB' | 'MB' | 'GB' } {
  if (bytes >= GB) return { size: bytes / GB, unit: 'GB' }
  return bytes >= MB ? { size: bytes / MB, unit: 'MB' } : { size: bytes / KB, unit: 'KB' }
}
