import { request as forward } from 'node:http'
import { devNull } from 'node:os'
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest'
import { serveHttp } from '#sandbox/loopback.ts'
import { startBucket } from '../support/bucket.ts'
import { createCli } from '../support/cli.ts'
import { answerWith } from '../support/faults.ts'
import { linkTo, share } from '../support/files.ts'
import { outcome } from '../support/groups.ts'
import { tempDir } from '../support/temp-dir.ts'
import { useWorld } from '../support/use-world.ts'

const world = useWorld()
const stack = new AsyncDisposableStack()
afterAll(() => stack.disposeAsync())

/** With these, the SDK's default chain finds nothing of this machine's and asks no metadata address. */
const NO_AWS = {
  ...Object.fromEntries(
    Object.keys(process.env).flatMap((name) => (name.startsWith('AWS_') ? [[name, '']] : [])),
  ),
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_CONFIG_FILE: devNull,
  AWS_SHARED_CREDENTIALS_FILE: devNull,
}
const DENIED = '<Error><Code>AccessDenied</Code><Message>Access Denied</Message></Error>'

let keyless, role, tokens, deniedMethod
beforeEach(() => void ([tokens, deniedMethod] = [[], undefined]))
beforeAll(async () => {
  const { settings } = await startBucket(stack)
  const front = await serveHttp(stack, 0, (request, response) => {
    const { method, headers, url } = request
    tokens.push(headers['x-amz-security-token'])
    if (method === deniedMethod) return answerWith(403, DENIED)(request.resume(), response)
    const relay = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers))
    request.pipe(forward(settings.FILES_BUCKET_URL + url, { method, headers }, relay))
  })
  const credentials = await serveHttp(
    stack,
    0,
    answerWith(200, {
      AccessKeyId: settings.FILES_BUCKET_KEY_ID,
      SecretAccessKey: settings.FILES_BUCKET_SECRET,
      Token: 'of-the-role',
      Expiration: new Date(Date.now() + 3_600_000).toISOString(),
    }),
  )
  keyless = {
    ...NO_AWS,
    FILES_BUCKET: settings.FILES_BUCKET,
    FILES_BUCKET_URL: `http://127.0.0.1:${front.port}`,
  }
  role = { ...keyless, AWS_CONTAINER_CREDENTIALS_FULL_URI: `http://127.0.0.1:${credentials.port}/` }
})

async function doctorsRow(settings) {
  const { signet } = createCli(tempDir(stack), {
    ...world.settings,
    PORT: world.app.port,
    ...settings,
  })
  return (await signet('doctor')).json.checks.find(({ check }) => check === 'fileStore')
}

it('serves files with a role’s credentials, and logs what a 403 may mean', async () => {
  await using own = new AsyncDisposableStack()
  const app = await world.startReplica(own, role)
  const browser = (await world.signedIn()).browser.at(app)
  const file = await share({ browser }, true, { bytes: Buffer.from('Counted') })
  const download = async () => browser.get(await linkTo(browser, file))
  expect((await download()).text).toBe('Counted')
  expect(new Set(tokens)).toEqual(new Set(['of-the-role']))

  deniedMethod = 'GET'
  expect(outcome(await download())).toBe('503 FileStoreUnavailable')
  await expect.poll(app.output).toMatch(/s3:GetObject.*s3:ListBucket/)
})

it('prefers a key that is set to a role', async () => {
  const key = { FILES_BUCKET_KEY_ID: 'S3RVER', FILES_BUCKET_SECRET: 'S3RVER' }
  expect((await doctorsRow({ ...role, ...key })).status).toBe('pass')
  expect(new Set(tokens)).toEqual(new Set([undefined]))
})

it('has the doctor say that there is neither a key nor a role', async () => {
  expect(await doctorsRow(keyless)).toMatchObject({
    status: 'violation',
    detail: expect.stringContaining('credentials'),
  })
  expect(tokens).toEqual([])
})

it.each([
  ['PUT', 's3:PutObject'],
  ['GET', 's3:GetObject'],
  ['DELETE', 's3:DeleteObject'],
])('has the doctor name the permission that a refused %s needs', async (method, permission) => {
  deniedMethod = method
  expect(await doctorsRow(role)).toMatchObject({
    status: 'violation',
    detail: expect.stringContaining(permission),
  })
})
