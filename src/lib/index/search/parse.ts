import { fold, symbolsOf, wordsOf } from './words.ts'

/** A word, a phrase in quotes, or words that only punctuation parts. */
export interface TypedTerm {
  /** Folded, with its punctuation. */
  text: string
  words: string[]
  isQuoted: boolean
  isExcluded: boolean
  /** Whether its last word may be unfinished. */
  isPrefix: boolean
}

/** A dash excludes only what it touches. A quote that is not closed runs to the end. */
const TERM = /(-*)(?:"([^"]*)"?|([^\s"]+))/g

/** The alternatives that `or` parts, each with the terms that must all hold. */
export function parseSearch(search: string): TypedTerm[][] {
  const folded = fold(search).trim()
  const terms = [...folded.matchAll(TERM)].flatMap(([, dashes = '', phrase, bare]) => {
    const text = phrase ?? bare ?? ''
    const words = wordsOf(text)
    const term = { text, words, isQuoted: bare === undefined, isExcluded: dashes.length % 2 === 1 }
    return words.length > 0 ? { ...term, isPrefix: false } : []
  })
  const last = terms.at(-1)
  if (!last) {
    const words = symbolsOf(folded)
    const term = { text: folded, words, isQuoted: true, isExcluded: false, isPrefix: false }
    return words.length > 0 ? [[term]] : []
  }
  const lastWanted = terms.findLast(({ isExcluded }) => !isExcluded)
  if (lastWanted) lastWanted.isPrefix = !lastWanted.isQuoted

  const alternatives: TypedTerm[][] = []
  let current: TypedTerm[] = []
  for (const term of terms) {
    const isOr = term.text === 'or' && !term.isQuoted && !term.isExcluded
    if (isOr && current.length > 0 && term !== last) {
      alternatives.push(current)
      current = []
    } else {
      current.push(term)
    }
  }
  return [...alternatives, current]
}
