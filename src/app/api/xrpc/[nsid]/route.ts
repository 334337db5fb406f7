import { route } from '#server/route.ts'

const proxy = route((call) =>
  call.services.proxy(call.url.pathname.slice('/api/xrpc/'.length), call),
)

export { proxy as GET, proxy as POST }
