import { createReadStream } from 'node:fs'
import { stat } from 'node:fs/promises'
import type { Readable } from 'node:stream'
import {
  DeleteObjectCommand,
  GetObjectCommand,
  NoSuchKey,
  PutObjectCommand,
  S3Client,
  S3ServiceException,
} from '@aws-sdk/client-s3'
import type { Config } from '#lib/platform/config/config.ts'
import type { FileStore } from './file-store.ts'
import { failAsOutage } from './outage.ts'

export type Bucket = NonNullable<Config['files']['bucket']>

const CONNECT_MS = 5000
const ANSWER_MS = 15_000
const PUT_MS = 30 * 60_000

/** Each download holds a connection, and the SDK would queue all but fifty of them. */
const AGENT = { maxSockets: Infinity }

/** Without `credentials`, the SDK takes a role's from its default chain, and renews them. */
export function createBucketStore({ name: Bucket, url, region, credentials }: Bucket): FileStore {
  const client = new S3Client({
    endpoint: url,
    region,
    credentials,
    // Few other servers than Amazon's have a host name for each bucket, or read its newer checksums.
    forcePathStyle: url !== undefined,
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: {
      connectionTimeout: CONNECT_MS,
      requestTimeout: ANSWER_MS,
      throwOnRequestTimeout: true,
      httpAgent: AGENT,
      httpsAgent: AGENT,
    },
  })

  return {
    async put(Key, path) {
      const { size: ContentLength } = await stat(path).catch(failAsOutage)
      const Body = createReadStream(path)
      await client
        .send(new PutObjectCommand({ Bucket, Key, Body, ContentLength }), {
          requestTimeout: PUT_MS,
        })
        .catch(failNeeding('s3:PutObject'))
        .finally(() => Body.destroy())
    },
    async read(Key, range) {
      const Range = range && `bytes=${range.start}-${range.end}`
      const answer = await client
        .send(new GetObjectCommand({ Bucket, Key, Range }))
        .catch((error: unknown) => (error instanceof NoSuchKey ? undefined : failToRead(error)))
      const body = answer?.Body as Readable | undefined
      if (!body || !range || answer?.ContentLength === range.end - range.start + 1) return body
      // Passed on, the wrong bytes would end up in the middle of someone's file.
      body.destroy()
      return failAsOutage(new Error(`The bucket did not answer with ${Range}`))
    },
    async delete(Key) {
      await client
        .send(new DeleteObjectCommand({ Bucket, Key }))
        .catch(failNeeding('s3:DeleteObject'))
    },
  }
}

/** For a `catch`. A refusal is logged with the permission that the call needs. */
function failNeeding(permission: string) {
  return (cause: unknown): never => {
    const isDenied = cause instanceof S3ServiceException && cause.name === 'AccessDenied'
    return failAsOutage(isDenied ? new Error(`The call needs ${permission}`, { cause }) : cause)
  }
}

/**
 * Amazon also answers 403 for a missing key, unless the caller may list the bucket. So a 403 says
 * neither that the file is gone nor that it is there.
 * @see https://docs.aws.amazon.com/AmazonS3/latest/API/API_GetObject.html
 */
const failToRead = failNeeding(
  's3:GetObject, or the file is missing and only s3:ListBucket would show that',
)
