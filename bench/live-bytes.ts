/** The heap and buffer memory that survives a collection. Needs `--expose-gc`. */
export function liveBytes() {
  // The memory of a buffer is given back only during the collection after the one that finds it.
  globalThis.gc()
  globalThis.gc()
  const { heapUsed, external } = process.memoryUsage()
  return heapUsed + external
}
