import {
  lexiconDocumentSchema,
  LexiconIterableIndexer,
  LexiconSchemaBuilder,
} from '@atproto/lex-document'
import { jsonToLex } from '@atproto/lex-json'
import { isStringFormat } from '@atproto/lex-schema'
import { expect, it } from 'vitest'
import { parseRecordUri } from '#lib/attestation/record-uri.ts'
import { assertDataModel, decodeRecord, encodeRecord, recordCid } from '#lib/keys/dag-cbor.ts'
import { jsonVectors, syntaxVectors, vectorFiles } from '../support/vectors.ts'

const interop = (context, path) => jsonVectors(context, `atproto-interop/${path}.json`)

it('encodes, hashes and decodes the data model fixtures', (context) => {
  for (const { json, cbor_base64, cid } of interop(context, 'data-model/data-model-fixtures')) {
    const bytes = Buffer.from(cbor_base64, 'base64')
    expect(Buffer.from(encodeRecord(json))).toEqual(bytes)
    expect(recordCid(json)).toBe(cid)
    expect(decodeRecord(bytes)).toEqual(json)
  }
})

it('tells valid data from invalid', (context) => {
  for (const { note, json } of interop(context, 'data-model/data-model-valid')) {
    expect(() => assertDataModel(json), note).not.toThrow()
  }
  for (const { note, json } of interop(context, 'data-model/data-model-invalid')) {
    expect(() => assertDataModel(json), note).toThrow(
      expect.objectContaining({ code: 'invalidData' }),
    )
  }
})

const FORMATS = { atidentifier: 'at-identifier', aturi: 'at-uri', recordkey: 'record-key' }

/** Where @atproto/lex-schema differs from the files. The list is exact, so a fix upstream shows. */
const KNOWN_DIFFERENCES = [
  // It parses a CID where the files ask only for its syntax: it takes a CIDv0, and no odd base.
  'cid_syntax_invalid.txt: QmbWqxBEKC3P8tqsKc98xmWNzrzDtRLM',
  'cid_syntax_valid.txt: zdj7WWeQ43G6JJvLWQWZpyHuAMq6uYWR',
  'cid_syntax_valid.txt: mBcDxtdWx0aWhhc2g+',
  'cid_syntax_valid.txt: z7x3CtScH765HvShXT',
  'cid_syntax_valid.txt: zdj7WhuEjrB52m1BisYCtmjH1hSKa7yZ',
  'cid_syntax_valid.txt: 71340361553526616432264141346640',
  'cid_syntax_valid.txt: f017012202c5f688262e0ece8569aa6f',
  // It has no limit of 8 KB on a URI, and takes no "-" or "." in a scheme.
  'uri_syntax_invalid.txt: https://example.com/xxxxxxxxxxxx',
  'uri_syntax_valid.txt: content-type:text/plan',
  'uri_syntax_valid.txt: microsoft.windows.camera:thing',
]

it('judges strings as the syntax files do, with the formats that validate records', (context) => {
  const misjudged = vectorFiles(context, 'atproto-interop/syntax').flatMap((file) => {
    const [name] = file.split('_')
    const isValid = !file.includes('invalid')
    return syntaxVectors(context, file)
      .filter((text) => isStringFormat(text, FORMATS[name] ?? name) !== isValid)
      .map((text) => `${file}: ${text.slice(0, 32)}`)
  })
  expect(misjudged).toEqual(KNOWN_DIFFERENCES)
})

it('takes no invalid AT-URI for the address of a record', (context) => {
  expect(syntaxVectors(context, 'aturi_syntax_invalid.txt').filter(parseRecordUri)).toEqual([])
})

it('tells valid lexicons from invalid', (context) => {
  const misjudged = ['valid', 'invalid'].flatMap((kind) =>
    interop(context, `lexicon/lexicon-${kind}`)
      .filter(
        ({ lexicon }) => lexiconDocumentSchema.safeParse(lexicon).success !== (kind === 'valid'),
      )
      .map(({ name }) => `${kind}: ${name}`),
  )
  expect(misjudged).toEqual([])
})

/** The files give their blobs dag-cbor CIDs, which the data model and the strict parser refuse. */
function withRawBlobs(data) {
  return JSON.parse(JSON.stringify(data), (_key, value) =>
    value?.$type === 'blob' && value.ref?.$link
      ? { ...value, ref: { $link: value.ref.$link.replace(/^bafyrei/, 'bafkrei') } }
      : value,
  )
}

it('tells valid records from invalid, by the steps of the record validator', async (context) => {
  const lexicon = interop(context, 'lexicon/catalog/record')
  // @atproto/lex-document takes an object only as a definition of its own, which means the same.
  const { properties } = lexicon.defs.main.record
  lexicon.defs.hoisted = properties.object
  properties.object = { type: 'ref', ref: '#hoisted' }
  const catalog = [lexiconDocumentSchema.parse(lexicon)]
  const type = await LexiconSchemaBuilder.build(
    new LexiconIterableIndexer(catalog),
    'example.lexicon.record#main',
  )
  function isValid({ data, rkey }) {
    try {
      return (
        type.safeParse(jsonToLex(withRawBlobs(data), { strict: true })).success &&
        type.keySchema.safeParse(rkey).success
      )
    } catch {
      return false
    }
  }
  const misjudged = ['valid', 'invalid'].flatMap((kind) =>
    interop(context, `lexicon/record-data-${kind}`)
      .filter((vector) => isValid(vector) !== (kind === 'valid'))
      .map(({ name }) => `${kind}: ${name}`),
  )
  expect(misjudged).toEqual([])
})
