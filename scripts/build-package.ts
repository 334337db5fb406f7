import { rmSync } from 'node:fs'
import { buildCli } from './build-cli.ts'
import { runNode } from './task.ts'

/** All of `dist/`: the CLI, and the pure folders with their types. */
export async function buildPackage(): Promise<void> {
  await buildCli()
  rmSync('dist/lib', { recursive: true, force: true })
  await runNode(['node_modules/typescript/bin/tsc', '--project', 'tsconfig.library.json'])
}
