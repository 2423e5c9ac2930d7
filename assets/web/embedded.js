// How an app that is one part of a page, as in a notebook, shares keys, the wheel and tooltips with it.

import {make} from "./dom.js"

export function sharePage(app) {
  const {root} = app
  root.tabIndex = -1
  app.el.style.isolation = "isolate"
  root.style.outline = "none"
  // A notebook takes plain keys for commands, and "d d" deletes the cell. Saving and running stay its own.
  app.listen(app.el, "keydown", (event) => {
    const command = event.ctrlKey || event.metaKey || event.altKey || (event.shiftKey && event.key === "Enter")
    const editing = event.composedPath()[0].matches("input[type=text], textarea") && /^[acvxyz]$/i.test(event.key)
    if (event.defaultPrevented || editing || !command) event.stopPropagation()
  })
  // Until the app is clicked, the wheel scrolls the page past it.
  const passing = (event) => event.ctrlKey || root.matches(":focus-within") || event.stopPropagation()
  app.listen(root, "wheel", passing, {capture: true, passive: true})

  // Bokeh puts its tooltips straight into the body, where they would take the page's colour of text.
  const sheet = make("style")
  app.listen(root, "pointerenter", () => {
    const style = getComputedStyle(root)
    const [ink, paper, muted] = ["--ink", "--paper", "--muted"].map((name) => style.getPropertyValue(name))
    sheet.textContent = `body > .bk-Tooltip {
      --tooltip-arrow-color: ${muted}; color: ${ink}; background: ${paper}; border-color: ${muted};
      border-radius: 6px; opacity: 1; max-width: min(34em, 60vw); font: 13px / 1.3 ${style.fontFamily};
    }`
    document.head.append(sheet)
  })
  app.listen(root, "pointerleave", () => sheet.remove())
}
