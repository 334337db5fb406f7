import { existsSync, globSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { Readable } from 'node:stream'
import { create } from 'tar'
import { serveHttp } from '#sandbox/loopback.ts'

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'))

/** An npm registry on loopback that has what this checkout has installed, and so needs no network. */
export async function startRegistry(stack) {
  const folders = [
    ...Object.keys(readJson('package-lock.json').packages).filter(Boolean),
    // The `node` package fetches its binary as another package, which no lockfile lists.
    ...globSync('node_modules/node/node_modules/*/package.json').map(dirname),
  ].filter((folder) => existsSync(join(folder, 'package.json')))
  const packages = folders.map((folder, at) => ({
    folder,
    at,
    manifest: readJson(join(folder, 'package.json')),
  }))
  const byName = Map.groupBy(packages, ({ manifest }) => manifest.name)

  const { port } = await serveHttp(stack, 0, (request, response) => {
    const asked = decodeURIComponent(request.url.slice(1))
    const wanted = packages[/^-\/(\d+)\.tgz$/.exec(asked)?.[1]]
    if (wanted) {
      const isNode = wanted.manifest.name === 'node'
      const filter = (path) =>
        !/^(\.\/)?node_modules\b/.test(path) && !(isNode && /\bbin\/node\b/.test(path))
      const options = { cwd: wanted.folder, prefix: 'package', filter }
      return Readable.from(create(options, ['.'])).pipe(response)
    }
    const versions = (byName.get(asked) ?? []).map(({ manifest, at }) => [
      manifest.version,
      { ...manifest, dist: { tarball: `${url}/-/${at}.tgz` } },
    ])
    response.writeHead(versions.length > 0 ? 200 : 404, { 'content-type': 'application/json' })
    response.end(
      JSON.stringify({
        name: asked,
        'dist-tags': { latest: versions[0]?.[0] },
        versions: Object.fromEntries(versions),
      }),
    )
  })
  const url = `http://127.0.0.1:${port}`
  return url
}
