/** For every answer. A page's CSP has a nonce, so that comes from `page-policy.ts`. */
export const SECURITY_HEADERS = {
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
  // Under `no-referrer`, browsers would send `Origin: null` with Signet's own forms.
  'referrer-policy': 'same-origin',
  'cross-origin-opener-policy': 'same-origin-allow-popups',
  'permissions-policy': 'camera=(), microphone=(), geolocation=()',
  // Browsers ignore this over http, so one build serves both kinds of deployment.
  'strict-transport-security': 'max-age=31536000',
}
