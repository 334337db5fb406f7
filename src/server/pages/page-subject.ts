import { parseActorInUrl } from '#lib/core/identity/actor.ts'
import type { OwnedSubject } from '#lib/features/visibility/visibility.ts'
import { SignetError } from '#lib/platform/errors.ts'
import type { Services } from '../services.ts'
import type { PageRoute } from './page-routes.ts'

interface Visit {
  services: Services
  /** Whether the path ends in its subject, as a public page's does. It then needs more than a name. */
  isOwnPage: boolean
}

type FindSubject = (visit: Visit, ...segments: string[]) => Promise<OwnedSubject>

async function findAccount({ services, isOwnPage }: Visit, segment: string) {
  const actor = parseActorInUrl(segment)
  if (!actor) throw new SignetError('NotFound')
  const { accounts } = services.readModel
  const did = isOwnPage ? (await accounts.open(actor)).did : await services.directory.didOf(actor)
  return { uri: did, did }
}

/** A page's subject follows from the names of its parameters, so a new page needs no entry here. */
const SUBJECTS = new Map<string, FindSubject>([
  ['actor', findAccount],
  ['group', findAccount],
  [
    'actor collection rkey',
    // The pages below a record are editors, and go to its host.
    async ({ services: { records }, isOwnPage }, actor, collection, rkey) =>
      isOwnPage
        ? (await records.showByPath({ actor, collection, rkey })).found
        : records.getByPath({ actor, collection, rkey }, { fresh: true }),
  ],
  [
    'file',
    async ({ services }, id) => {
      const { owner: did } = await services.files.get(id)
      return { uri: did, did }
    },
  ],
])

/** A page with parameters of other names is not served, since nothing could check what it shows. */
export function subjectFinderOf({ route, params }: PageRoute): FindSubject | undefined {
  const find = SUBJECTS.get(params.join(' '))
  if (find || params.length === 0) return find
  throw new Error(`The parameters of ${route} name no known subject. Add them in page-subject.ts.`)
}
