export { metricsRoute as GET } from '#server/metrics-route.ts'
