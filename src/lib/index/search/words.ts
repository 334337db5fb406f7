import { storable } from '../text.ts'

// Postgres folds and splits text by its locale, so both are done here, and come out the same everywhere.

/** Letters that Unicode does not take apart, with what people type for them. */
const PLAIN_LETTERS: Record<string, string> = {
  ...{ ß: 'ss', æ: 'ae', œ: 'oe', þ: 'th', ø: 'o', đ: 'd', ð: 'd', ħ: 'h', ı: 'i', ł: 'l' },
  ...{ ŧ: 't', ŋ: 'n', ə: 'e', ɛ: 'e', ɔ: 'o', ɓ: 'b', ɗ: 'd', ɖ: 'd', ƙ: 'k', ƴ: 'y', ɲ: 'n' },
  ς: 'σ',
  // The forms of yeh, kaf and heh that differ between Arabic and Persian keyboards.
  '\u0649': '\u064a',
  '\u06cc': '\u064a',
  '\u06a9': '\u0643',
  '\u0629': '\u0647',
}
const UNDIVIDED = new RegExp(`[${Object.keys(PLAIN_LETTERS).join('')}]`, 'g')

/** Accents, the vowel points of Hebrew and Arabic, and characters that do not show. */
const OPTIONAL_MARKS =
  /[\p{M}&&[[\u0300-\u036f][\u0591-\u06ff][\u1ab0-\u1aff][\u1dc0-\u1dff][\u20d0-\u20ff]]]|[\u02bb\u02be\u02bf\u0640\p{DI}\p{Emoji_Modifier}]/gv
/** These part two words, but would be dropped or would turn into letters. */
const SEPARATORS = /[\u200b\u02bc™℠]/g

/** Text without its case, its accents and its typographic variants. */
export function fold(text: string): string {
  if (/^[\n -~]*$/.test(text)) return text.toLowerCase()
  return storable(text)
    .replace(SEPARATORS, '/')
    .normalize('NFKD')
    .toLowerCase()
    .replace(OPTIONAL_MARKS, '')
    .replace(UNDIVIDED, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .replace(/[\u0660-\u0669\u06f0-\u06f9]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .normalize('NFC')
}

/** Scripts that put no spaces between words. Korean has spaces, but joins particles to its nouns. */
const UNSPACED_SCRIPTS = 'Hani Hira Kana Bopo Hang Yiii Thai Laoo Khmr Mymr Lana Java Bali'
  .split(' ')
  .map((script) => `\\p{scx=${script}}`)
const LETTER = String.raw`[\p{L}\p{M}\p{N}]`
const UNSPACED = `[[${UNSPACED_SCRIPTS.join('')}]&&${LETTER}]`
const WORD = new RegExp(
  String.raw`(${UNSPACED}+)|[${LETTER}--${UNSPACED}]+|\p{RI}{2}|\p{Extended_Pictographic}`,
  'gv',
)
const ONE_UNSPACED = new RegExp(`^${UNSPACED}$`, 'v')
/** Well under the 2 KB that Postgres allows a word. */
const LONGEST_WORD = 200

const cut = (word: string) =>
  word.length > LONGEST_WORD ? word.slice(0, LONGEST_WORD).toWellFormed() : word

/**
 * The words of folded text. Where a script has no spaces, each character makes a word with the one
 * after it, so that any stretch can be found without a dictionary.
 */
export function wordsOf(folded: string): string[] {
  if (/^[\n -~]*$/.test(folded)) return folded.match(/[a-z\d]+/g)?.map(cut) ?? []
  return [...folded.matchAll(WORD)].flatMap(([word, unspaced]) =>
    unspaced
      ? Array.from(unspaced).map((character, at, all) => character + (all[at + 1] ?? ''))
      : cut(word),
  )
}

/** What stands for the words of a text that has none, such as `???`. */
export const symbolsOf = (folded: string) => folded.match(/[[\p{P}\p{S}]--["]]+/gv)?.map(cut) ?? []

/** Whether it is the last character of a stretch without spaces. In a longer stretch, it starts a pair. */
export const isHalfPair = (word: string) => ONE_UNSPACED.test(word)

/** Whether it is such a character, and the pair before it does not have it already. */
export const isLoneCharacter = (words: string[], at: number) =>
  isHalfPair(words[at] ?? '') && !words[at - 1]?.slice(1).endsWith(words[at] ?? '')

export const isPlain = (word: string) => /^[a-z\d]+$/.test(word)

/** The French stemmer knows these endings only by their accents. */
export const withFrenchEndings = (words: string) =>
  words.replace(/ee(?=s?\b)/g, 'ée').replace(/iere(?=s?\b)/g, 'ière')

/** A word as `tsvector` and `tsquery` write it. */
export const quoted = (word: string) => `'${word.replace(/['\\]/g, '$&$&')}'`
