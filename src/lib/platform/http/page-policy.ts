/** Sources beyond this origin, for the few pages whose scripts need them. */
export interface PageReach {
  connect?: string[]
  frame?: string[]
  images?: string[]
}

/** The Content-Security-Policy of a page. Only scripts that carry `nonce`, and what they load, run. */
export function pagePolicy(
  nonce: string,
  isDev: boolean,
  { connect = [], frame = [], images = [] }: PageReach,
): string {
  return [
    "default-src 'self'",
    // React rebuilds server stack traces with `eval` in development.
    `script-src 'nonce-${nonce}' 'strict-dynamic'${isDev ? " 'unsafe-eval'" : ''}`,
    // The dialog and the cropper write their own style elements.
    "style-src 'self' 'unsafe-inline'",
    ["img-src 'self' blob: data:", ...images].join(' '),
    ["connect-src 'self'", ...connect].join(' '),
    ["frame-src 'self'", ...frame].join(' '),
    "object-src 'none'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
    // Browsers apply this to redirects too, and the sign-in form's goes to the person's host.
    "form-action 'self' https: http://localhost:*",
  ].join('; ')
}
