import { useRouter } from 'next/navigation'
import { post } from './api.ts'

/** One call to the API, as a Server Component can describe it. */
export interface PostProps {
  path: string
  input?: object
  /** The page to load afterwards. Without one, this page is refreshed. */
  next?: string
}

export function usePost({ path, input, next }: PostProps): (more?: object) => Promise<void> {
  const router = useRouter()
  return async (more) => {
    await post(path, { ...input, ...more })
    if (next) location.assign(next)
    else router.refresh()
  }
}
