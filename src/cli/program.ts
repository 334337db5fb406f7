import { Command } from 'commander'
import manifest from '../../package.json' with { type: 'json' }
import type { Context } from './context.ts'

type Loader = () => Promise<{ register: (command: Command, context: Context) => void }>

/** Each command by its words, in the order of the help. */
const COMMANDS: Record<string, Loader> = {
  'key generate': () => import('./commands/key-generate.ts'),
  'key inspect': () => import('./commands/key-inspect.ts'),
  sign: () => import('./commands/sign.ts'),
  verify: () => import('./commands/verify.ts'),
  encode: () => import('./commands/encode.ts'),
  decode: () => import('./commands/decode.ts'),
  resolve: () => import('./commands/resolve.ts'),
  'plc verify': () => import('./commands/plc-verify.ts'),
  'plc aka': () => import('./commands/plc-aka.ts'),
  'plc rotation-key': () => import('./commands/plc-rotation-key.ts'),
  'plc verification-method': () => import('./commands/plc-verification-method.ts'),
  'record sign': () => import('./commands/record-sign.ts'),
  'record verify': () => import('./commands/record-verify.ts'),
  'record validate': () => import('./commands/record-validate.ts'),
  serve: () => import('./commands/serve.ts'),
  doctor: () => import('./commands/doctor.ts'),
  backup: () => import('./commands/backup.ts'),
  restore: () => import('./commands/restore.ts'),
  'index run': () => import('./commands/index-run.ts'),
  'index status': () => import('./commands/index-status.ts'),
  'index backfill': () => import('./commands/index-backfill.ts'),
  'index rebuild': () => import('./commands/index-rebuild.ts'),
  'index purge': () => import('./commands/index-purge.ts'),
  'index labels': () => import('./commands/index-labels.ts'),
  'index field': () => import('./commands/index-field.ts'),
  'gates import': () => import('./commands/gates-import.ts'),
}

const GROUPS: Record<string, string> = {
  key: 'Make and inspect keys',
  plc: 'Verify and change a did:plc',
  record: 'Sign, verify and validate records',
  index: 'Run and look after the index',
  gates: 'Import gated files',
}

const FOOTER = `
Results are JSON unless they go to a terminal. "-" as a file reads standard input.

Exit status:
  0  success, or valid      2  bad usage or input
  1  invalid, or unsigned   3  could not check`

export function createProgram(): Command {
  return (
    new Command('signet')
      .description('Run a Signet, and work with keys, identities and signed records on AT Protocol')
      .version(manifest.version)
      .option('--json', 'print JSON on a terminal too')
      .option('--sandbox', 'use the local network of "npm run demo"')
      .option('--settings <file>', "a deployment's settings, in place of .env.local")
      .addHelpText('after', FOOTER)
      .configureHelp({ showGlobalOptions: true })
      // Usage errors are thrown, to be worded in the one place that words the others.
      .configureOutput({ outputError: () => undefined })
      .exitOverride()
  )
}

/** Loads just the command that `args` name, for a quick start. Help and typos load them all. */
export async function addCommands(program: Command, context: Context, args: string[]) {
  const isWord = (arg: string, at: number) => !arg.startsWith('-') && args[at - 1] !== '--settings'
  const words = `${args.filter(isWord).join(' ')} `
  const all = Object.entries(COMMANDS)
  const named = all.filter(([path]) => words.startsWith(`${path} `))
  for (const [path, load] of named.length > 0 ? named : all) {
    const [first = '', second] = path.split(' ')
    const top =
      program.commands.find((command) => command.name() === first) ??
      program.command(first).description(GROUPS[first] ?? '')
    const { register } = await load()
    register(second ? top.command(second, { isDefault: second === 'run' }) : top, context)
  }
}
