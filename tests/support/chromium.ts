import { pathOf } from '../../scripts/programs.ts'

/** The installed browser, unable to look up any host but this machine. */
export function chromiumOptions() {
  return {
    executablePath: pathOf('chromium'),
    args: [
      '--disable-quic',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
      // Fewer processes and no optimizing compiler: a test's page lives for about a second.
      '--disable-gpu',
      '--in-process-gpu',
      '--enable-features=NetworkServiceInProcess2',
      '--js-flags=--single-threaded --no-maglev --no-turbofan',
    ],
  }
}
