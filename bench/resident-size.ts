import { execFileSync } from 'node:child_process'

const SAMPLE_MS = 50

export const residentSize = ({ pid }) =>
  Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)])) * 1024

/** The most by which a process is larger, while `work` runs, than it was before. */
export async function growthDuring(child, work) {
  const before = residentSize(child)
  let peak = before
  const sample = () => (peak = Math.max(peak, residentSize(child)))
  const sampling = setInterval(sample, SAMPLE_MS)
  await work().finally(() => clearInterval(sampling))
  return sample() - before
}
