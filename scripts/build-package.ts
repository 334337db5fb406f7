import { rmSync } from 'node:fs'
import { buildCli } from './build-cli.ts'
import { buildIfStale } from './build.ts'
import { packApp } from './pack-app.ts'
import { runNode } from './task.ts'

/** TypeScript 7, which is several times as fast. ESLint and Next need the API that only 6 has. */
export const TSC = 'node_modules/typescript-native/bin/tsc'

/** All of `dist/`: the CLI, the built app, and the pure folders with their types. */
export async function buildPackage(): Promise<void> {
  rmSync('dist/lib', { recursive: true, force: true })
  await Promise.all([
    buildIfStale().then(packApp),
    buildCli().then(() => runNode([TSC, '--project', 'tsconfig.library.json'])),
  ])
}
