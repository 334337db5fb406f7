// Next runs this before any other script of a page. Zod would try `eval` once, which the page's
// policy refuses, and Firefox reports that as an error. Its global spares each page an import of Zod.
Object.assign(globalThis, { __zod_globalConfig: { jitless: true } })
