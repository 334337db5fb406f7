export { downloadRoute as GET } from '#server/file-transfer.ts'
