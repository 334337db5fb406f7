import { importInput, importRecords } from '#lib/data/import-records.ts'
import { describeImport } from '#lib/data/describe-import.ts'
import { writerRoute } from '#server/session-route.ts'

export const POST = writerRoute(importInput, async (services, writer, input, { locale }) => ({
  results: (await importRecords(services, writer, input)).map((result) =>
    describeImport(result, locale()),
  ),
}))
