/** One cookie whose value is a URL-safe token, and that scripts cannot read. */
export interface Cookie {
  read(headers: Headers): string | undefined
  /** A value for the Set-Cookie header. */
  set(value: string): string
  clear(): string
}

export function defineCookie(baseName: string, maxAgeSeconds: number, isSecure: boolean): Cookie {
  // With this prefix a browser refuses a cookie of the same name from a sibling subdomain.
  const name = isSecure ? `__Host-${baseName}` : baseName
  const pattern = new RegExp(`(?:^|;)\\s*${name}=([\\w-]+)`)
  // Lax, because the way back from a PDS is a navigation from another site.
  const attributes = `Path=/; HttpOnly; SameSite=Lax${isSecure ? '; Secure' : ''}`
  return {
    read: (headers) => pattern.exec(headers.get('cookie') ?? '')?.[1],
    set: (value) => `${name}=${value}; Max-Age=${maxAgeSeconds}; ${attributes}`,
    clear: () => `${name}=; Max-Age=0; ${attributes}`,
  }
}
