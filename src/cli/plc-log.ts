import type { PlcDifference } from '#lib/core/identity/plc-difference.ts'
import type { PlcHistory } from '#lib/core/identity/plc-history.ts'
import { verifyPlcLog } from '#lib/core/identity/plc-log.ts'
import type { PlcService } from '#lib/core/identity/plc-operation.ts'
import type { Network } from '#lib/network/network.ts'
import { hasCode } from '#lib/platform/errors.ts'
import { didIn } from './account.ts'
import { CliError } from './errors.ts'

export async function fetchLog(network: Network, account: string) {
  const did = await didIn(network.directory, account)
  if (!did.startsWith('did:plc:')) {
    throw new CliError(
      'notDidPlc',
      `${did} has no PLC log: its document is a file on its own host.`,
    )
  }
  const log = await network.sources.plcLog(did)
  if (log === undefined) throw new CliError('didNotFound', `The directory does not know ${did}.`)
  return { did, log }
}

export async function fetchHistory(network: Network, account: string): Promise<PlcHistory> {
  const { did, log } = await fetchLog(network, account)
  const { history, reason } = await verifyPlcLog(log, did)
  if (history) return history
  throw new CliError('invalidLog', `The log of ${did} does not verify. ${reason}`)
}

/** For a `catch`: scripts know the directory's refusal by the CLI's own code. */
export function nameRefusal(error: unknown): never {
  throw hasCode(error, 'DirectoryRefused') ? new CliError('directoryRefused', error.message) : error
}

const SIGNS = { added: '+', removed: '-', moved: '~', replaced: '~' }
const NOUNS = {
  alsoKnownAs: 'alias',
  rotationKeys: 'rotation key',
  verificationMethods: 'verification method',
  services: 'service',
}

export function differenceLine(difference: PlcDifference): string {
  const start = `  ${SIGNS[difference.change]} ${NOUNS[difference.field]}`
  if ('position' in difference) {
    const from = difference.change === 'moved' ? ` (was ${difference.from})` : ''
    return `${start} ${difference.position}${from}: ${difference.value}`
  }
  const show = (value: string | PlcService) =>
    typeof value === 'string' ? value : `${value.endpoint} (${value.type})`
  const values = [difference.before, difference.after].filter((value) => value !== undefined)
  return `${start} #${difference.name}: ${values.map(show).join(' -> ')}`
}
