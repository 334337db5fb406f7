export { liveRoute as GET } from '#server/health.ts'
