import { execFileSync } from 'node:child_process'
import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import { pathOf } from '../../../scripts/programs.ts'
import { tempDir } from '../../support/temp-dir.ts'

export const openssl = (...args: string[]) =>
  execFileSync(pathOf('openssl'), args, { encoding: 'utf8', stdio: 'pipe' })

/** A new CA, and its certificate for these domains and the names under them. Each is a pair of files. */
export function issueCertificate(stack: AsyncDisposableStack, issuer: string, domains: string[]) {
  const dir = tempDir(stack)
  // PgBouncer reads them as another user.
  chmodSync(dir, 0o755)

  function issue(name: string, ...more: string[]) {
    const [cert, key] = [join(dir, `${name}.pem`), join(dir, `${name}.key`)]
    const newKey = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-noenc']
    const files = ['-out', cert, '-keyout', key]
    openssl('req', '-x509', '-days', '30', '-subj', `/CN=${name}`, ...newKey, ...files, ...more)
    chmodSync(key, 0o644)
    return { cert, key }
  }

  const ca = issue(issuer)
  const names = domains.flatMap((domain) => [`DNS:${domain}`, `DNS:*.${domain}`])
  const server = issue(
    'server',
    ...['-CA', ca.cert, '-CAkey', ca.key],
    ...['-addext', 'basicConstraints=CA:FALSE', '-addext', `subjectAltName=${names.join()}`],
  )
  return { ca, server }
}
