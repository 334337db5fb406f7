import { startPostgres } from './postgres.ts'

/** One Postgres server for all the integration files. Each makes its own database on it. */
export default async function setup(project) {
  const stack = new AsyncDisposableStack()
  project.provide('postgres', await startPostgres(stack))
  return () => stack.disposeAsync()
}
