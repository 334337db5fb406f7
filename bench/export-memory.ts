import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { createAccount } from '#sandbox/accounts.ts'
import { interrupted } from '../scripts/task.ts'
import { fillRepo } from './fill-repo.ts'

const SIZES = { small: 1000, large: 10_000 }
const TARGET = 2
const SAMPLES = 12
const FORMATS = ['zip', 'CAR']

async function probe(job) {
  const args = ['--expose-gc', join(import.meta.dirname, 'export-probe.ts'), JSON.stringify(job)]
  const { stdout } = await promisify(execFile)(process.execPath, args, { signal: interrupted })
  return JSON.parse(stdout)
}

/**
 * Each figure comes from a new process that does one export. `resident` is its peak resident size,
 * left to itself. Node's own size is most of that and could hide a leak, so `held` is the most that
 * survives a forced collection at 12 points of the download, less what did before it began.
 */
async function measure(settings, { did }) {
  const figures = {}
  for (const format of FORMATS) {
    const { bytes, resident } = await probe({ format, did, settings })
    const { held } = await probe({ format, did, settings, sampleEvery: bytes / SAMPLES })
    figures[format] = { resident, held }
  }
  return figures
}

/** `settings` are those that the sandbox prints. `onFilled` sees the account at each size. */
export async function measureExports({ PDS_URL, PLC_URL, DNS_SERVERS }, onFilled) {
  const account = await createAccount(PDS_URL, 'exporter.test')
  async function growTo(size, from) {
    await fillRepo(account, size - from, from)
    await onFilled(account, size)
    return measure({ PLC_URL, DNS_SERVERS }, account)
  }
  const small = await growTo(SIZES.small, 0)
  const large = await growTo(SIZES.large, SIZES.small)

  return FORMATS.flatMap((format) =>
    Object.entries({ resident: 'peak memory', held: 'memory held' }).map(([kind, label]) =>
      memoryRow(`${format} export, ${label}`, small[format][kind], large[format][kind]),
    ),
  )
}

export function memoryRow(name, small, large) {
  const megabytes = (bytes) => `${(bytes / 2 ** 20).toFixed(1)} MB`
  const figure = `${(large / small).toFixed(2)}× (${megabytes(large)} to ${megabytes(small)})`
  return {
    name: `${name}, 10,000 to 1,000`,
    figure,
    target: `${TARGET}×`,
    isMet: large / small <= TARGET,
  }
}
