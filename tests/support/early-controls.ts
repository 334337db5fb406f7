/** Runs in the page. */
function findIn(html) {
  const served = new DOMParser().parseFromString(html, 'text/html')
  const worksAlone = (control) =>
    control.matches('[popovertarget]') ||
    (control.form?.matches('[action], [method]') && control.type !== 'button')
  return [...served.querySelectorAll(':is(button, input, select, textarea):enabled')]
    .filter((control) => !control.matches('[hidden], [type=hidden]') && !worksAlone(control))
    .map((control) => control.outerHTML.replace(/ class="[^"]*"/g, '').slice(0, 100))
}

/** The controls in a page as it was served that can be used before scripts run, yet need them. */
export const earlyControls = (page, html) => page.evaluate(findIn, html)
