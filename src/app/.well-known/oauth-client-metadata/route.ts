import { publicJson, route } from '#server/route.ts'

export const GET = route(({ services }) => publicJson(services.auth.clientMetadata))
