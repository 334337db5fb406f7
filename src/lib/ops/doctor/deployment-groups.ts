import { readSignUp, type SignUpObstacle } from '#lib/features/groups/service/sign-up.ts'
import type { GroupConfig } from '#lib/platform/config/config.ts'
import type { OutboundClient } from '#lib/platform/outbound/client.ts'
import { lookingUp, pass, skipped, violation, type Diagnosis } from './row.ts'

const OTHER_HOST = 'Set GROUP_PDS_URL to a PDS that takes sign-ups by API, such as one of your own.'

const FINDINGS: Record<SignUpObstacle, { problem: string; fix: string }> = {
  phoneVerification: { problem: 'verifies each new account in its own app', fix: OTHER_HOST },
  inviteCode: {
    problem: 'asks for an invite code',
    fix: 'Set GROUP_PDS_INVITE_CODE to a code with many uses, or GROUP_PDS_URL to another PDS.',
  },
  noEndings: { problem: 'gives out no handles', fix: OTHER_HOST },
}

/** Whether groups can be created. It makes no account, so it cannot tell that an invite code is spent. */
export function checkGroupHost(groups: GroupConfig, outbound: OutboundClient): Promise<Diagnosis> {
  return lookingUp(async () => {
    if (groups.outside) return skipped('The outside group service makes the accounts.')
    if (groups.quota === 0) return skipped('GROUP_QUOTA allows no new group.')
    const { host, ending, obstacle } = await readSignUp(outbound, groups)
    if (obstacle) {
      const { problem, fix } = FINDINGS[obstacle]
      return violation(`${host.url} ${problem}, so groups can be imported but not created.`, fix)
    }
    const caveat = host.needsInviteCode ? ' The invite code was not tried.' : ''
    return pass(`${host.url} takes sign-ups, with handles that end in ${ending}.${caveat}`)
  }, 'Check GROUP_PDS_URL, or else PDS_URL, and that this machine can reach it.')
}
