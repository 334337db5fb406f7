import { buildPackage } from '../build-package.ts'
import { COMPILE_CACHE, FORMAT, LINT, playwright, TYPES, vitest } from '../checks.ts'
import {
  findObstacle,
  PRODUCTION,
  PRODUCTION_PROGRAMS,
  runProductionTests,
} from '../production-tests.ts'
import { ensurePrograms } from '../programs.ts'
import { attempt, conclude, runInTurn, skip } from '../tally/steps.ts'
import { runTask } from '../task.ts'

/** These print nothing much unless they fail, and so can run whenever the tests are waiting. */
const CHECKS = [FORMAT, TYPES, LINT]
const TESTS = [vitest('Unit and integration tests'), playwright('Browser tests')]

await runTask(async () => {
  const obstacle = findObstacle()
  const forProduction = obstacle ? [] : PRODUCTION_PROGRAMS
  const preparations = await Promise.all([
    attempt(
      'Installing programs',
      ensurePrograms('redis', 'postgres', 'pgbouncer', 'chromium', ...forProduction),
    ),
    attempt('The build', buildPackage()),
  ])
  const failures = preparations.filter(({ status }) => status === 'failed')
  if (failures.length > 0) {
    const unrun = skip([...CHECKS, ...TESTS, PRODUCTION], 'a step before it failed')
    return conclude([...failures, ...unrun])
  }

  const runTests = async () => [
    ...(await runInTurn(TESTS, { env: COMPILE_CACHE })),
    ...(obstacle ? skip([PRODUCTION], obstacle) : await runProductionTests()),
  ]
  const outcomes = await Promise.all([
    runInTurn(CHECKS, { env: COMPILE_CACHE, isYielding: true }),
    runTests(),
  ])
  conclude(outcomes.flat())
})
