import { sql } from 'kysely'
import type { Database } from '#lib/platform/db/schema.ts'
import type { Sql } from '../query/fields.ts'
import { parseSearch, type TypedTerm } from './parse.ts'
import { isHalfPair, isLoneCharacter, isPlain, quoted, withFrenchEndings } from './words.ts'

export interface Term extends TypedTerm {
  /** The `tsquery` that finds it in any of its forms, whether or not it is excluded. */
  query: string
}

export interface Search {
  /** A record matches if all the terms of one alternative hold. */
  alternatives: Term[][]
  /** How well the words of the record `r` match. */
  rank: Sql
}

/** A stop word has none. */
type Stems = Record<'english' | 'french', string | null>

/** From the lightest. Each is far enough from the next that no number of forms makes up for it. */
const WEIGHTS = sql`'{0.001, 0.01, 0.1, 1}'::float4[]`

export const tsquery = (text: string) => sql`${text}::text::tsquery`

const anyOf = (queries: string[]) => [...new Set(queries)].filter(Boolean).join(' | ')

/** One `tsquery` for terms that must all hold. */
export const allOf = (terms: Term[]) =>
  terms.map(({ query, isExcluded }) => `${isExcluded ? '!' : ''}(${query})`).join(' & ')

export const wholeOf = ({ alternatives }: Search) => anyOf(alternatives.map(allOf))

/** Lexemes in a row. Any word may stand where one is missing. */
function phraseOf(lexemes: (string | null | undefined)[]): string {
  let [phrase, last] = ['', 0]
  for (const [at, lexeme] of lexemes.entries()) {
    if (!lexeme) continue
    phrase += phrase ? ` <${at - last}> ${lexeme}` : lexeme
    last = at
  }
  return phrase
}

function asWritten({ words, isPrefix }: Pick<TypedTerm, 'words' | 'isPrefix'>, weight = '') {
  return words.map((word, at) => {
    const isHalf = isHalfPair(word)
    if (isHalf && !isLoneCharacter(words, at)) return null
    const marks = (isHalf || (isPrefix && at === words.length - 1) ? '*' : '') + weight
    return quoted(word) + (marks && `:${marks}`)
  })
}

/** The stemmers are the database's, since they are the ones that stemmed the records. */
async function findStems(db: Database, words: string[]): Promise<Map<string, Stems>> {
  const plain = [...new Set(words.filter(isPlain))]
  const { rows } = await sql<Stems & { word: string }>`
    select word, (ts_lexize('english_stem', word))[1] as english,
      upper((ts_lexize('french_stem', accented))[1] collate "C") as french
    from unnest(${plain}::text[], ${plain.map(withFrenchEndings)}::text[]) given (word, accented)`.execute(
    db,
  )
  return new Map(rows.map(({ word, ...stems }) => [word, stems]))
}

export async function readSearch(db: Database, text: string): Promise<Search> {
  const typed = parseSearch(text)
  const stems = await findStems(
    db,
    typed.flat().flatMap(({ words }) => words),
  )
  const stemmed = ({ words }: TypedTerm, language: keyof Stems) =>
    words.every(isPlain)
      ? words.map((word) => stems.get(word)?.[language]).map((stem) => stem && quoted(stem))
      : []
  // French stems reach further, which is not wanted of a quotation or an exclusion.
  const french = (term: TypedTerm) =>
    term.isQuoted || term.isExcluded ? [] : stemmed(term, 'french')
  const isStopWord = ({ words, isQuoted, isExcluded }: TypedTerm) =>
    !isQuoted && !isExcluded && words.every((word) => stems.get(word)?.english === null)

  const alternatives = typed.map((terms) => {
    // Beside other words, a stop word only adds to the rank.
    const hasOthers = terms.some((term) => !term.isExcluded && !isStopWord(term))
    return terms
      .filter((term) => !hasOthers || !isStopWord(term))
      .map((term) => ({
        ...term,
        query: anyOf([asWritten(term), stemmed(term, 'english'), french(term)].map(phraseOf)),
      }))
  })

  const wanted = typed.flat().filter(({ isExcluded }) => !isExcluded)
  // With no `&` in its query, ranking does not pair the places of words, which can take seconds.
  const rankBy = (forms: (term: TypedTerm) => (string | null | undefined)[]) => {
    const lexemes = wanted.flatMap(forms).flatMap((lexeme) => lexeme ?? [])
    return sql`ts_rank(${WEIGHTS}, r.search, ${tsquery(anyOf(lexemes))})`
  }
  const close = rankBy((term) => [
    ...asWritten({ ...term, isPrefix: false }),
    ...stemmed(term, 'english'),
  ])
  const loose = rankBy((term) => [...(term.isPrefix ? asWritten(term) : []), ...french(term)])
  const title = asWritten(
    { words: typed.flat().flatMap(({ words }) => words), isPrefix: false },
    'A',
  )
  const isTitle = sql`r.search @@ ${tsquery(phraseOf(title))}`
  return {
    alternatives,
    rank: sql`coalesce((${isTitle})::int + ${close} + ${loose} / 10, 0)::float8`,
  }
}
