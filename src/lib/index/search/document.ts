import { sql, type RawBuilder } from 'kysely'
import { fold, isPlain, quoted, symbolsOf, withFrenchEndings, wordsOf } from './words.ts'

/** What a `tsvector` is made from: the words as written, then for each weight those to stem in English, then in French. */
export type Document = string[]

const WEIGHTS = ['A', 'B', 'C', 'D']
/** For each weight. They keep a document under the 1 MB that Postgres allows it. */
const MAX_CHARACTERS = 30_000
const MAX_WORDS = 15_000

const setOf = (words: string) => new Set(words.split(' '))
const ENGLISH = setOf('the and of to in for with is are was were by from that this we our at')
const FRENCH = setOf('le la les un une des du de et en au aux pour dans sur avec est sont l d')
/** A title may show no language. It then goes by a record that has this many English words. */
const PLAINLY_ENGLISH = 5
/** Both stemmers drop this word and count its place. */
const GAP = 's'
/** Empty places between two parts of a document, so that no phrase runs from one into the next. */
const BREAK = 4

function read(texts: string[]) {
  const text = texts.join(' ').slice(0, MAX_CHARACTERS)
  const folded = fold(text).slice(0, MAX_CHARACTERS).toWellFormed()
  const found = wordsOf(folded)
  const words = (found.length > 0 ? found : symbolsOf(folded)).slice(0, MAX_WORDS)
  let [english, french] = [0, /[àâçéèêîôûœ]/i.test(text) ? 1 : 0]
  for (const word of words) {
    if (ENGLISH.has(word)) english++
    else if (FRENCH.has(word)) french++
  }
  return { words, english, french }
}

/** `weighted` has the texts of up to four weights, heaviest first. */
export function toDocument(...weighted: string[][]): Document {
  const parts = WEIGHTS.map((_weight, at) => read(weighted[at] ?? []))
  const lead = parts.reduce((sum, { english, french }) => sum + english - french, 0)
  let [written, place] = ['', 0]
  const stemmed = parts.map(({ words }, at) => {
    let plain = ''
    for (const word of words) {
      const canStem = isPlain(word)
      written += `${canStem ? word : quoted(word)}:${++place}${WEIGHTS[at]} `
      plain += `${canStem ? word : GAP} `
    }
    place += BREAK
    return plain && `${GAP} `.repeat(BREAK) + plain
  })
  // Stemmed as French, an English text about a flow would be found by "flower".
  const mayBeFrench = parts.map(({ english, french }) =>
    french > 0 ? english < 4 * french : english === 0 && lead < PLAINLY_ENGLISH,
  )
  return [
    written,
    ...stemmed,
    ...stemmed.map((words, at) => (mayBeFrench[at] ? withFrenchEndings(words) : '')),
  ]
}

/** The `tsvector` of a column that holds a `Document`. French stems are in capitals, which keeps them apart from the rest. */
export function vectorOf(column: string): RawBuilder<unknown> {
  const stems = (language: string, first: number) =>
    WEIGHTS.map(
      (weight, at) =>
        `setweight(to_tsvector('${language}', ${column}[${first + at}]), '${weight}')`,
    ).join(' || ')
  return sql.raw(`(${column}[1]::tsvector || (${stems('english', 2)})
    || upper((${stems('french', 6)})::text collate "C")::tsvector)`)
}
