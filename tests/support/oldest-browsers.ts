import { createRequire } from 'node:module'

const compat = createRequire(import.meta.url)('@mdn/browser-compat-data')

/** What Next builds for, with the later Firefox that Tailwind's styles need. */
export const OLDEST_BROWSERS = {
  chrome: '111',
  edge: '111',
  firefox: '128',
  safari: '16.4',
  safari_ios: '16.4',
}

const rank = (version) => version.split('.').reduce((sum, part, at) => sum + part / 1000 ** at, 0)

/** Whether each of the oldest browsers has it under its standard name, with no flag set. */
function isEverywhere({ __compat }) {
  return Object.entries(OLDEST_BROWSERS).every(([browser, oldest]) =>
    [__compat.support[browser] ?? []].flat().some((range) => {
      if (!range.version_added || range.flags || range.prefix || range.alternative_name) {
        return false
      }
      const isGone = range.version_removed && rank(range.version_removed) <= rank(oldest)
      return rank(range.version_added.replace('≤', '')) <= rank(oldest) && !isGone
    }),
  )
}

/** Every global, and every member of one, that MDN knows. Its other entries describe behaviour. */
function* listApis() {
  for (const [owner, entry] of [
    ...Object.entries(compat.javascript.builtins),
    ...Object.entries(compat.api),
  ]) {
    // MDN dates `Iterator` from its hidden prototype. The global came with the constructor.
    const isOld = isEverywhere(owner === 'Iterator' ? entry.Iterator : entry)
    yield { owner: 'Window', name: owner, isOld }
    if (!isEverywhere(entry)) continue
    for (const [key, member] of Object.entries(entry)) {
      const name = key.replace(/_static$/, '')
      if (member.__compat && name !== owner && /^(@@)?[a-z][a-z\d]+$/i.test(name)) {
        // `Response` has an old `json` and a new static one.
        const hasTwin = name !== key && name in entry
        yield { owner, name, isOld: isEverywhere(member), hasTwin }
      }
    }
  }
}

export const APIS = [...listApis()]

/** It calls this inside the page to find an element by its role. */
const NEEDED_BY_PLAYWRIGHT = 'checkVisibility'

/** Takes from a page of `origin` all that one of the oldest browsers lacks, before its scripts run. */
export function removeNewerApis(context, origin) {
  return context.addInitScript(
    ({ origin, newer }) => {
      if (location.origin !== origin) return
      const owners = new Map(newer.map(({ owner }) => [owner, window[owner]]))
      owners.set('Window', window).set('TypedArray', Object.getPrototypeOf(Uint8Array))
      for (const { owner, name, hasTwin } of newer) {
        const key = name.startsWith('@@') ? Symbol[name.slice(2)] : name
        Reflect.deleteProperty(owners.get(owner) ?? {}, key)
        if (!hasTwin) Reflect.deleteProperty(owners.get(owner)?.prototype ?? {}, key)
      }
    },
    { origin, newer: APIS.filter(({ name, isOld }) => !isOld && name !== NEEDED_BY_PLAYWRIGHT) },
  )
}
