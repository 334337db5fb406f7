import { FailureNotice } from './failure-notice.tsx'
import type { Failure } from './use-action.ts'

interface Props {
  /** The file that was chosen last. A file input shows nothing of it. */
  name: string | undefined
  failure: Pick<Failure, 'code' | 'message'> | undefined
}

/** Says why a file was not taken, under its name. */
export function FileFailure({ name, failure }: Props) {
  if (!failure) return null
  const message = (
    <>
      <bdi className="block font-medium">{name}</bdi> {failure.message}
    </>
  )
  return <FailureNotice failure={{ ...failure, message }} />
}
