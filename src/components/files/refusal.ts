import { ApiError } from '../forms/api.ts'

/** Something that the browser can refuse by itself, shown as the server's refusals are. */
export function refusal(message: string): ApiError {
  return new ApiError({ error: 'InvalidRequest', message })
}
