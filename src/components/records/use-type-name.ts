import { useMessages } from 'next-intl'

/** Gives a collection's name in human words, or its NSID when Signet has none for it. */
export function useTypeName(): (collection: string) => string {
  const names = new Map(Object.entries(useMessages().recordTypes))
  // A dot in a key would mean nesting.
  return (collection) => names.get(collection.replaceAll('.', '_')) ?? collection
}
