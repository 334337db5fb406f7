import { spawn } from 'node:child_process'
import { chmodSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { inject } from 'vitest'
import { stopProcess, untilHealthy } from '../../../scripts/app-process.ts'
import { pathOf } from '../../../scripts/programs.ts'
import { captureOutput } from '../../support/app.ts'
import { tempDir } from '../../support/temp-dir.ts'
import { PUBLIC_URL, SIGNET_HOST } from './network.ts'

const { signet, certificates } = inject('rig')
const { ca, server } = certificates

/** A file from the installed package, with the name that an operator would put in. */
const shipped = (name: string) =>
  readFileSync(join(signet.shipped, name), 'utf8').replaceAll('id.example.org', SIGNET_HOST)

/** What an operator writes who has not read the manual. */
export const stockSite = (more = '') => `
  server {
    listen [::]:443 ssl;
    server_name ${SIGNET_HOST};
    ssl_certificate ${server.cert};
    ssl_certificate_key ${server.key};
    location / { proxy_pass http://127.0.0.1:3000; ${more} }
  }`

function shippedSite(dir: string) {
  return shipped('nginx.conf')
    .replace(/\S+fullchain\.pem/, server.cert)
    .replace(/\S+privkey\.pem/, server.key)
    .replaceAll('/var/log/nginx', dir)
}

async function run(stack: AsyncDisposableStack, program, args, options) {
  const child = spawn(pathOf(program), args, options)
  stack.defer(() => stopProcess(child))
  const output = captureOutput(child)
  await untilHealthy(child, PUBLIC_URL).catch((cause) => {
    throw new Error(`${program} did not start:\n${output()}`, { cause })
  })
}

/** nginx on port 443, with the shipped file or else `site`. Gives its folder. */
export async function startNginx(stack: AsyncDisposableStack, site?: string) {
  const dir = tempDir(stack)
  // Its workers run as another user.
  chmodSync(dir, 0o755)
  const tempPaths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
  const main = `
    daemon off;
    # Builds differ in their default, and not every system has its group.
    user daemon;
    pid nginx.pid;
    events {}
    http {
      gzip on;
      access_log off;
      ${tempPaths.map((name) => `${name}_temp_path ${name};`).join('\n')}
      # The hosts have port 443 too, on their own addresses.
      server { listen [::]:443 ssl default_server reuseport; ssl_reject_handshake on; }
      ${site ?? shippedSite(dir)}
    }`
  writeFileSync(join(dir, 'nginx.conf'), main)
  await run(stack, 'nginx', ['-p', dir, '-c', 'nginx.conf', '-e', 'stderr'], {})
  return dir
}

/** Caddy on port 443, with the shipped file as `change` leaves it. It issues its certificate from the rig's CA. */
export async function startCaddy(stack: AsyncDisposableStack, change = (site) => site) {
  const cwd = tempDir(stack)
  const options = `{
    admin off
    local_certs
    skip_install_trust
    grace_period 1s
    pki {
      ca local {
        root {
          cert ${ca.cert}
          key ${ca.key}
        }
      }
    }
  }`
  writeFileSync(join(cwd, 'Caddyfile'), `${options}\n${change(shipped('Caddyfile'))}`)
  await run(stack, 'caddy', ['run'], { cwd, env: { HOME: cwd } })
}
