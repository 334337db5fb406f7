import { parse } from 'acorn'
import { APIS } from './oldest-browsers.ts'

/** The oldest browsers read the syntax of 2023. They lack the `v` flag that patterns got in 2024. */
const SYNTAX = { ecmaVersion: 2023, sourceType: 'module' }
const GLOBAL_OBJECTS = ['window', 'self', 'globalThis']
const ITERATORS = ['keys', 'values', 'entries', 'matchAll']

const newer = APIS.filter(({ isOld }) => !isOld)
const oldNames = new Set(APIS.filter(({ isOld }) => isOld).map(({ name }) => name))
const members = new Set(newer.map(({ owner, name }) => `${owner}.${name}`))
/** Built scripts have no types, so a method counts only if no older API shares its name. */
const methods = new Set(newer.map(({ name }) => name).filter((name) => !oldNames.has(name)))

function* nodesIn(root) {
  for (const waiting = [root]; waiting.length > 0;) {
    const node = waiting.pop()
    if (node.type) yield node
    for (const child of Object.values(node)) {
      if (typeof child === 'object' && child !== null) waiting.push(child)
    }
  }
}

const propertyOf = (node) =>
  node?.type === 'MemberExpression' && !node.computed ? node.property.name : undefined

/** `URL`, `navigator` and `window.URL` under the names that MDN files them by. */
function ownerOf(node) {
  const name = GLOBAL_OBJECTS.includes(node.object?.name) ? propertyOf(node) : node.name
  if (GLOBAL_OBJECTS.includes(name)) return 'Window'
  return { navigator: 'Navigator', document: 'Document' }[name] ?? name
}

function newerApiIn(node) {
  const { type, object, callee } = node
  const used = type === 'MemberExpression' ? object : callee
  if (members.has(`Window.${used?.name}`)) return used.name
  if (type === 'MemberExpression') {
    const member = `${ownerOf(object)}.${propertyOf(node)}`
    return members.has(member) ? member.replace(/^Window\./, '') : undefined
  }
  const method = type === 'CallExpression' && propertyOf(callee)
  if (!method || newerApiIn(callee)) return undefined
  const source = callee.object.callee
  const isOnIterator = ITERATORS.includes(propertyOf(source)) && source.object.name !== 'Object'
  if (isOnIterator && members.has(`Iterator.${method}`)) return `Iterator.${method}`
  return methods.has(method) ? `.${method}()` : undefined
}

/** The APIs in a script that one of the oldest browsers lacks. Newer syntax throws. */
export function findNewerApis(script) {
  return [...nodesIn(parse(script, SYNTAX))].flatMap((node) => {
    const api = newerApiIn(node)
    return api ? { api, near: script.slice(Math.max(0, node.start - 90), node.start + 110) } : []
  })
}
