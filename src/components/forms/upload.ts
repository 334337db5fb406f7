import { failureOf, pageAccount } from './api.ts'

/** Like `post` for a file, with the part that is sent so far. `fetch` cannot tell that. */
export function upload<Output>(
  path: string,
  file: Blob,
  onProgress: (part: number) => void,
  signal?: AbortSignal,
): Promise<Output> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest()
    request.open('POST', path)
    request.responseType = 'json'
    request.setRequestHeader('signet-account', pageAccount())
    request.setRequestHeader('content-type', file.type || 'application/octet-stream')
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / (total || 1))
    request.onloadend = () => {
      const body: unknown = request.response
      if (body && request.status === 200) resolve(body as Output)
      else reject(failureOf(request.status, body))
    }
    signal?.addEventListener('abort', () => request.abort())
    request.send(file)
  })
}
