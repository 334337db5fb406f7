import { SignetError } from '#lib/platform/errors.ts'
import type { Reply } from '#lib/platform/http/held-answer.ts'
import type { ProxyCaller, ProxyMethod, ProxyDependencies } from './method-kinds.ts'
import { PROXY_METHODS } from './methods.ts'

export type XrpcProxy = (nsid: string, caller: ProxyCaller) => Promise<Reply>

/** `more` holds the methods of features that stand above this folder. */
export function createXrpcProxy(deps: ProxyDependencies, more: [string, ProxyMethod][]): XrpcProxy {
  const methods = new Map([...PROXY_METHODS, ...more])
  return async (nsid, caller) => {
    const method = methods.get(nsid)
    if (!method) throw new SignetError('MethodNotAllowed', { nsid: nsid.slice(0, 100) })
    const { verb } = method
    if (caller.request.method.replace('HEAD', 'GET') !== verb) {
      throw new SignetError('WrongHttpMethod', { nsid, verb }, { headers: { allow: verb } })
    }
    return method.run(nsid, caller, deps)
  }
}
