import { useEffect, useState } from 'react'
import { ApiError, get } from './api.ts'

/** The answer to one GET. Both parts are missing until it has come. */
export function useLoaded<Data>(path: string): { data?: Data; error?: ApiError } {
  const [loaded, setLoaded] = useState<{ path: string; data?: Data; error?: ApiError }>()

  useEffect(() => {
    get<Data>(path).then(
      (data) => setLoaded({ path, data }),
      (error: unknown) => error instanceof ApiError && setLoaded({ path, error }),
    )
  }, [path])

  return loaded?.path === path ? loaded : {}
}
