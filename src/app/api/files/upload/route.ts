export { uploadRoute as POST } from '#server/file-transfer.ts'
