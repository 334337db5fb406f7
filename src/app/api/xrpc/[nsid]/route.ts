export { xrpcRoute as GET, xrpcRoute as POST } from '#server/xrpc-route.ts'
