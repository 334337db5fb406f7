import type { JsonObject } from '#lib/core/encoding/json.ts'
import { listIn, objectIn, refIn, textIn, type Ref } from '#lib/core/encoding/values.ts'

const MAX_TOPICS = 100

/** A claim's or a project's topics: those that it gives in words, and the tag records that it names. */
export function topicsOf({ workScope, tags }: JsonObject): { words: string[]; tags: Ref[] } {
  const { scope, usedTags } = objectIn(workScope)
  return {
    words: (textIn(scope) ?? '')
      .split(/[,;\n]/, MAX_TOPICS)
      .flatMap((word) => textIn(word)?.trim() ?? []),
    tags: [...listIn(usedTags), ...listIn(tags)]
      .slice(0, MAX_TOPICS)
      .flatMap((tag) => refIn(tag) ?? []),
  }
}
