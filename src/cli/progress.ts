import { printable } from './output.ts'

/** Tells a person how far long work has got: on one line of a terminal, and otherwise a line now and then. */
export function createProgress(): Disposable & { show(line: string): void } {
  const { stderr } = process
  let [shown, shownAt] = ['', 0]
  return {
    show(line) {
      if (line === shown || (!stderr.isTTY && Date.now() < shownAt + 5000)) return
      ;[shown, shownAt] = [line, Date.now()]
      stderr.write(stderr.isTTY ? `\r\x1b[K${printable(line)}` : `${printable(line)}\n`)
    },
    [Symbol.dispose]() {
      if (stderr.isTTY && shown) stderr.write('\r\x1b[K')
    },
  }
}
