import type { RepoWriter } from '#lib/records/writer.ts'
import type { RouteCall } from './route.ts'

export async function requireWriter({ services, requireSession }: RouteCall): Promise<RepoWriter> {
  return services.writerFor(await requireSession())
}
