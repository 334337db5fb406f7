/** The did:web document of the deployment at `publicUrl`. */
export function serviceDocument(publicUrl: string) {
  const url = new URL(publicUrl)
  // Resolvers use plain http for this one name only.
  if (url.protocol === 'http:') url.hostname = 'localhost'
  return {
    '@context': ['https://www.w3.org/ns/did/v1'],
    id: `did:web:${encodeURIComponent(url.host)}`,
  }
}
