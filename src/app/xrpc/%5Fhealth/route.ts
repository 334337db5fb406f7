export { healthRoute as GET } from '#server/health.ts'
