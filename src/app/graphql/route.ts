export { graphqlRoute as GET, graphqlRoute as POST } from '#server/graphql-route.ts'
export { allowAnySite as OPTIONS } from '#server/route.ts'
