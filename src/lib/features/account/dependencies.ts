import type { ScopePolicy } from '#lib/auth/scopes.ts'
import type { StepUps } from '#lib/auth/step-up.ts'
import type { Directory, NoteIdentityChange } from '#lib/network/directory/directory.ts'
import type { PlcDirectory } from '#lib/network/directory/plc-directory.ts'
import type { KeyValueStore } from '#lib/platform/kv/store.ts'
import type { OutboundClient } from '#lib/platform/outbound/client.ts'
import type { Sealer } from '#lib/platform/sealer.ts'

export interface AccountDependencies {
  kv: KeyValueStore
  sealer: Sealer
  directory: Directory
  plc: PlcDirectory
  outbound: OutboundClient
  scopes: ScopePolicy
  stepUps: StepUps
  noteIdentityChange: NoteIdentityChange
}
