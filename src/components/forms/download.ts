/** Hands text to the browser as a file. It does not pass through any server. */
export function downloadText(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }))
  Object.assign(document.createElement('a'), { href, download: name }).click()
  // Some browsers read the blob only once the person has picked a folder.
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}
