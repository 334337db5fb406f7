import type { RequestListener } from 'node:http'
import { createRequire } from 'node:module'
import { readJsonFile, writeJsonFile } from './json-file.ts'

// A CommonJS bundle, whose exports Node and the test runners each import in a different way.
const { Database, PlcServer } = createRequire(import.meta.url)(
  '@did-plc/server',
) as typeof import('@did-plc/server')

type MemoryDatabase = ReturnType<typeof Database.mock>

interface JournalEntry {
  did: string
  operation: Parameters<MemoryDatabase['validateAndAddOp']>[1]
  createdAt: string
}

/** The real PLC server on its in-memory database, with a journal that is replayed at start. */
export async function createPlc(journalPath: string): Promise<RequestListener> {
  const db = Database.mock()
  const addInMemory = db.validateAndAddOp.bind(db)
  const journal = readJsonFile<JournalEntry[]>(journalPath, [])

  async function add({ did, operation, createdAt }: JournalEntry) {
    await addInMemory(did, operation)
    const added = db.contents[did]?.at(-1)
    if (added) added.createdAt = new Date(createdAt)
  }

  for (const entry of journal) await add(entry)
  db.validateAndAddOp = async (did, operation) => {
    const entry = { did, operation, createdAt: new Date().toISOString() }
    await add(entry)
    journal.push(entry)
    writeJsonFile(journalPath, journal)
  }
  return PlcServer.create({ db }).app as RequestListener
}
