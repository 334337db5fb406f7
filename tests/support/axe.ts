import { readFileSync } from 'node:fs'

const source = readFileSync(new URL(import.meta.resolve('axe-core/axe.min.js')), 'utf8')

/** Call it before the first page loads. The browser then compiles axe once, and not for each page. */
export function provideAxe(page) {
  return page.addInitScript(`globalThis.loadAxe = () => {${source}\n}`)
}

export function axeFindings(page) {
  return page.evaluate(async () => {
    if (!globalThis.axe) globalThis.loadAxe()
    const { violations } = await globalThis.axe.run({ resultTypes: ['violations'] })
    return violations.map(
      ({ id, impact, nodes }) => `${impact} ${id}: ${nodes.map(({ target }) => target)}`,
    )
  })
}
