import js from '@eslint/js'
import next from '@next/eslint-plugin-next'
import { createNodeResolver, importX } from 'eslint-plugin-import-x'
import reactHooks from 'eslint-plugin-react-hooks'
import { defineConfig, globalIgnores } from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'

const TESTS = ['**/*.test.ts', 'tests/**', 'bench/**', '*.config.ts']

const lib = (...folders) => folders.map((folder) => `./src/lib/${folder}`)
const features = (...names) => lib(...names.map((name) => `features/${name}`))
const CORE = ['verify', 'attestation', 'wallet', 'identity', 'keys', 'verdict', 'encoding']

/** From the top down. A folder may import from its own layer and from those below it. */
const LAYERS = [
  ['./sandbox', './scripts', './tests', './bench'],
  ['./src/app', './src/cli'],
  ['./src/components'],
  ['./src/server'],
  lib('ops'),
  features('files', 'pictures', 'social', 'visibility'),
  features('groups'),
  features('records'),
  features('account', 'profile', 'mutes', 'wallet-links', 'locations', 'portability', 'xrpc-proxy'),
  lib('index'),
  lib('auth'),
  lib('network/network.ts', 'network/repo'),
  lib('network/chains.ts', 'network/directory', 'network/lexicons'),
  lib('platform'),
  ...CORE.map((folder) => lib(`core/${folder}`)),
]

/** These run in browsers too. */
const PURE = ['src/lib/core/**', 'src/lib/features/locations/geo/**']

const zones = LAYERS.slice(1).map((target, index) => ({
  target,
  from: LAYERS.slice(0, index + 1).flat(),
  message: 'Imports point down: see the layers in eslint.config.js.',
}))

const FRAMEWORKS = {
  regex: '^(next|next-intl|react|react-dom)(/|$)',
  message: 'src/lib also runs outside Next, so it imports no framework.',
}

export default defineConfig(
  globalIgnores(['.next', '.sandbox', 'dist', 'data', 'test-results', 'next-env.d.ts']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { curly: ['error', 'multi-line'] } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [typescript.configs.recommended],
    rules: { eqeqeq: 'error' },
  },
  {
    files: ['{src,sandbox,scripts}/**/*.{ts,tsx}'],
    ignores: TESTS,
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-non-null-assertion': 'error',
      '@typescript-eslint/no-unnecessary-condition': [
        'error',
        { allowConstantLoopConditions: true },
      ],
      // Signet's objects are closures with no `this`, and are taken apart freely.
      '@typescript-eslint/unbound-method': 'off',
    },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: TESTS,
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.tsx'],
      'import-x/resolver-next': [createNodeResolver()],
    },
    rules: {
      'import-x/no-restricted-paths': ['error', { zones, basePath: import.meta.dirname }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
    },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    // The composition roots, and the two files in which Next itself fills in a value.
    ignores: [
      ...TESTS,
      'src/server/{start,main}.ts',
      'src/{proxy,instrumentation}.ts',
      'src/cli/main.ts',
    ],
    rules: {
      'no-restricted-properties': [
        'error',
        { object: 'process', property: 'env', message: 'Settings come in through the config.' },
      ],
    },
  },
  {
    files: ['src/lib/**'],
    rules: { 'no-restricted-imports': ['error', { patterns: [FRAMEWORKS] }] },
  },
  {
    files: PURE,
    ignores: TESTS,
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            FRAMEWORKS,
            { regex: '^node:', message: 'Pure folders also run in a browser.' },
          ],
        },
      ],
    },
  },
  {
    files: ['src/{app,components}/**/*.{ts,tsx}'],
    extends: [reactHooks.configs.flat.recommended, next.configs.recommended],
    rules: {
      // Pictures are blobs that were scaled on upload, and next/image would add script to every page.
      '@next/next/no-img-element': 'off',
      // next/link keeps the layout, whose header would go on showing a session that has ended.
      '@next/next/no-html-link-for-pages': 'off',
    },
  },
)
