import { publicJson, route } from '#server/routes/route.ts'

export const GET = route(({ services }) => publicJson(services.auth.clientMetadata.transition))
