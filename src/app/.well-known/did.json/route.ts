import { SERVICE_ID, SERVICE_TYPE } from '#lib/groups/names.ts'
import { serviceDocument } from '#lib/identity/service-document.ts'
import { publicJson, route } from '#server/route.ts'

export const GET = route(({ services }) =>
  publicJson(serviceDocument(services.config.publicUrl, { [SERVICE_ID]: SERVICE_TYPE })),
)
