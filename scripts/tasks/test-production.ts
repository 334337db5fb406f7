import { StartupError } from '#lib/platform/startup-error.ts'
import { buildPackage } from '../build-package.ts'
import { findObstacle, PRODUCTION_PROGRAMS, runProductionTests } from '../production-tests.ts'
import { ensurePrograms } from '../programs.ts'
import { conclude } from '../tally/steps.ts'
import { runTask } from '../task.ts'

await runTask(async () => {
  const obstacle = findObstacle()
  if (obstacle) throw new StartupError(`The production tests cannot run here, since ${obstacle}`)
  await Promise.all([ensurePrograms(...PRODUCTION_PROGRAMS), buildPackage()])
  conclude(await runProductionTests(process.argv.slice(2)))
})
