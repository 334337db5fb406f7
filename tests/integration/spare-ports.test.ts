import { expect, it, vi } from 'vitest'
import { findPort, serveHttp } from '#sandbox/loopback.ts'

it('gives no port out twice, nor one that is in use or that the system hands out', async () => {
  await using stack = new AsyncDisposableStack()
  // With the clock stopped, every search starts at the same port.
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now())
  stack.defer(() => clock.mockRestore())

  const ports = [await findPort()]
  ports.push(...(await Promise.all([findPort(), findPort(), findPort()])))
  const taken = await serveHttp(stack, Math.max(...ports) + 1).catch(() => undefined)
  ports.push(taken?.port, await findPort())

  expect(new Set(ports).size).toBe(ports.length)
  expect(ports.filter((port) => port >= 32_768)).toEqual([])
})
