import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { inject } from 'vitest'

/** Runs the installed `signet doctor` in the deployment's folder. `trouble` has the rows that do not pass. */
export async function runDoctor(settings = {}) {
  const { command, cwd, env } = inject('rig').signet
  const { code = 0, stdout } = await promisify(execFile)(command, ['doctor'], {
    cwd,
    env: { ...env, ...settings },
  }).catch((failure) => failure)
  const { checks } = JSON.parse(stdout)
  const trouble = checks.flatMap(({ check, status, detail }) =>
    status === 'pass' ? [] : [[check, `${status}: ${detail}`]],
  )
  return { code, checks: checks.map(({ check }) => check), trouble: Object.fromEntries(trouble) }
}
