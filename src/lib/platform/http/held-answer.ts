/** A 200 whose body is in memory. Signet's own server sends it as it is, which a `Response` would only slow. */
export interface HeldAnswer {
  headers: Headers
  content: Uint8Array<ArrayBuffer> | string
}

export type Reply = Response | HeldAnswer

export function toResponse(reply: Reply): Response {
  return 'content' in reply ? new Response(reply.content, { headers: reply.headers }) : reply
}
