import { loadConfig, type Environment } from '#lib/platform/config/config.ts'
import type { Services } from './services.ts'

/** Next loads a module once per bundle, while a process must have one set of services. */
const slot = globalThis as { signetServices?: Promise<Services> }

/** This process's services, built on the first call. */
export function currentServices(env: Environment = process.env): Promise<Services> {
  return (slot.signetServices ??= build(env))
}

async function build(env: Environment): Promise<Services> {
  const config = loadConfig(env)
  const { createServices } = await import('./services.ts')
  return createServices(config)
}
