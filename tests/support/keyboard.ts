/** Runs in the page. It judges each control as Tab leaves it, by when the browser has scrolled to it. */
function watchTabs() {
  const CONTROLS = 'a[href], button, input, select, textarea, summary, [tabindex="0"]'
  const scope = document.querySelector('[role=dialog]') ?? document.body
  const isShown = (element) => element.checkVisibility({ visibilityProperty: true })
  const describe = (element) => element.outerHTML.replace(/ class="[^"]*"/g, '').slice(0, 100)
  const waiting = new Set(
    [...scope.querySelectorAll(CONTROLS)].filter(
      // The arrow keys move within a group of radio buttons.
      (one) => isShown(one) && !one.matches(':disabled, [type=radio]:not(:checked)'),
    ),
  )
  const findings = [...scope.querySelectorAll('*')]
    .filter((one) => !one.closest(`${CONTROLS}, label`) && isShown(one))
    .filter((one) => getComputedStyle(one).cursor === 'pointer')
    .map((one) => `for the mouse only: ${describe(one)}`)

  let hasMoved = false
  function judge() {
    const focused = document.activeElement
    if (hasMoved && waiting.delete(focused)) {
      const isOnTop = ({ left, top, width, height }) =>
        focused.contains(
          document.elementFromPoint(left + width / 2, Math.max(0, top) + Math.min(height / 2, 8)),
        )
      if (![...focused.getClientRects()].some(isOnTop)) {
        findings.push(`hidden: ${describe(focused)}`)
      }
      if (getComputedStyle(focused).outlineStyle === 'none') {
        findings.push(`no focus ring: ${describe(focused)}`)
      }
    }
    hasMoved = true
  }
  addEventListener('keydown', judge, true)
  globalThis.endTabs = () => {
    removeEventListener('keydown', judge, true)
    return [...findings, ...[...waiting].map((one) => `not reached: ${describe(one)}`)]
  }
  // Each part of a date or a time is a stop, and the way round passes through the browser itself.
  return waiting.size + 4 * scope.querySelectorAll('[type=date], [type=time]').length + 3
}

/** Tabs once round the page or its dialog, and lists the controls that are missed, hidden or unmarked. */
export async function keyboardFindings(page) {
  const presses = await page.evaluate(watchTabs)
  await Promise.all(Array.from({ length: presses }, () => page.keyboard.down('Tab')))
  await page.keyboard.up('Tab')
  return page.evaluate(() => globalThis.endTabs())
}
