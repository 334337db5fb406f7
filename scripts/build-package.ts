import { rmSync } from 'node:fs'
import { buildCli } from './build-cli.ts'
import { buildIfStale } from './build.ts'
import { packApp } from './pack-app.ts'
import { runNode } from './task.ts'

/** All of `dist/`: the CLI, the built app, and the pure folders with their types. */
export async function buildPackage(): Promise<void> {
  rmSync('dist/lib', { recursive: true, force: true })
  await Promise.all([
    buildIfStale().then(packApp),
    buildCli().then(() =>
      runNode(['node_modules/typescript/bin/tsc', '--project', 'tsconfig.library.json']),
    ),
  ])
}
