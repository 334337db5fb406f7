import { ESLint } from 'eslint'
import typescript from 'typescript-eslint'
import { expect, it } from 'vitest'

// None of these rules needs types, and loading them would take most of a minute.
const eslint = new ESLint({ overrideConfig: [typescript.configs.disableTypeChecked] })

// A rule whose resolver finds no file passes in silence, so each is shown to fail.
it.each([
  [
    'src/lib/identity/actor.ts',
    "export * from '#lib/platform/limits.ts'",
    'import-x/no-restricted-paths',
  ],
  ['src/lib/auth/csrf.ts', "export * from '../profile/fields.ts'", 'import-x/no-restricted-paths'],
  [
    'src/app/health/route.ts',
    "export * from '#sandbox/accounts.ts'",
    'import-x/no-restricted-paths',
  ],
  ['src/lib/platform/limits.ts', "export * from './parse.ts'", 'import-x/no-cycle'],
  ['src/lib/identity/actor.ts', "export * from 'node:fs'", 'no-restricted-imports'],
  ['src/lib/profile/fields.ts', "export * from 'react'", 'no-restricted-imports'],
  ['src/lib/auth/csrf.ts', 'export const { PORT } = process.env', 'no-restricted-properties'],
])('in %s, refuses: %s', async (filePath, code, rule) => {
  const [{ messages }] = await eslint.lintText(code, { filePath })
  expect(messages.map(({ ruleId }) => ruleId)).toEqual([rule])
})
