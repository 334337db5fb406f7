import { text } from 'node:stream/consumers'
import { sql } from 'kysely'
import { openFileStore } from '#lib/features/files/storage/open-store.ts'
import { apiKeysOf } from '#lib/features/groups/store/api-keys.ts'
import { selectAuditEntries } from '#lib/features/groups/store/audit.ts'
import { openCredentials } from '#lib/features/groups/store/credentials.ts'
import { findGroup } from '#lib/features/groups/store/groups.ts'
import { membersOf } from '#lib/features/groups/store/members.ts'
import { transferOf } from '#lib/features/groups/store/transfers.ts'
import { findUnread, listThreads } from '#lib/index/query/notifications.ts'
import { digest } from '#lib/platform/tokens.ts'
import { inboxOf } from '../support/index.ts'
import { readRarer } from './read-rarer.ts'

const INDEX_QUERY = `{
  records(first: 100) {
    edges { node { uri cid json signatureVerdict walletVerdict author { handle labels } backlinks { totalCount } } }
  }
  found: records(search: "seedling") { totalCount }
}`

/** Every row of every table, in the order in which the tables were made. */
export async function dumpTables(db) {
  const run = async (query) => (await query.execute(db)).rows
  const names = await run(sql`select relname from pg_class where relkind = 'r'
    and relnamespace = 'public'::regnamespace and relname not like 'kysely%' order by oid`)
  const tables = {}
  for (const { relname } of names) {
    tables[relname] = (
      await run(sql`select to_json(one) as row from ${sql.table(relname)} one`)
    ).map(({ row }) => row)
  }
  const [{ migration }] = await run(sql`select max(name) as migration from kysely_migration`)
  return { migration, tables }
}

export async function readSession({ auth }, cookie) {
  const { id, did, scope } = await auth.sessions.find(cookie)
  return { did, scope, isOwn: id === digest(cookie) }
}

/** What people would see of the stored data, through the code that shows it. It needs no network. */
export async function readStored({ services, deps }, { group, apiKey, accounts, cookie, rarer }) {
  const { db, sealer } = deps
  const fileStore = await openFileStore(deps.config)
  const opened = async (rows) =>
    Promise.all(rows.map((row) => openCredentials(sealer, row).then(JSON.stringify).then(digest)))
  const filesOf = async (owner) =>
    Promise.all(
      (await services.files.list(owner)).files.map(async (file) => ({
        ...file,
        text: await text(await fileStore.read(file.cid)),
      })),
    )
  const readInbox = async (did) => ({
    threads: (await listThreads(deps, inboxOf(did), { size: 50 })).map(
      ({ kind, subject, count }) => ({
        kind,
        subject,
        count,
      }),
    ),
    unread: (await findUnread(deps, inboxOf(did))).count,
  })
  const index = await (
    await services.graphql()
  ).fetch(`http://127.0.0.1/graphql?${new URLSearchParams({ query: INDEX_QUERY })}`)
  const read = {
    session: await readSession(services, cookie),
    credentials: await opened([
      await findGroup(db, group),
      ...(await db.selectFrom('group_handovers').selectAll().execute()),
      ...(await db.selectFrom('group_registrations').selectAll().execute()),
    ]),
    members: (await membersOf(db, group).list({ limit: 50 })).members,
    audit: (await selectAuditEntries(db, group, { limit: 50 })).entries,
    keyScopes: (await apiKeysOf(db, group).recognize(apiKey)).scopes,
    transferTo: (await transferOf(db, group).seenBy(accounts[1])).proposedOwner,
    files: await Promise.all([accounts[0], group].map(filesOf)),
    inboxes: await Promise.all(accounts.map(readInbox)),
    index: (await index.json()).data,
    rarer: rarer && (await readRarer({ services, deps }, group, rarer)),
  }
  return JSON.parse(JSON.stringify(read))
}
