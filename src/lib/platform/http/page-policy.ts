/** The Content-Security-Policy of a page. Only scripts that carry `nonce`, and what they load, run. */
export function pagePolicy(nonce: string, isDev: boolean): string {
  return [
    "default-src 'self'",
    // React rebuilds server stack traces with `eval` in development.
    `script-src 'nonce-${nonce}' 'strict-dynamic'${isDev ? " 'unsafe-eval'" : ''}`,
    // The dialog and the cropper write their own style elements.
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' blob: data:",
    "object-src 'none'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
    // Browsers apply this to redirects too, and the sign-in form's goes to the person's host.
    "form-action 'self' https: http://localhost:*",
  ].join('; ')
}
