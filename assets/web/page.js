// What an app that fills the window does to the page round it.

import {make} from "./dom.js"

/** Bokeh puts its tooltips straight into the body. */
const STYLE = `
html, body { height: 100%; margin: 0; }
body { background: var(--page); color: var(--ink); font: var(--type) / 1.3 var(--font); }
body > .bk-Tooltip {
  --tooltip-arrow-color: var(--muted);
  color: var(--ink); background: var(--paper); border-color: var(--muted); border-radius: 6px; opacity: 1;
  max-width: min(34em, 60vw); font: calc(0.93 * var(--type)) / 1.3 var(--font);
}`
const SHARED = ["--page", "--paper", "--ink", "--muted", "--type", "--font", "color-scheme"]

export function ownPage(app) {
  const html = document.documentElement
  html.lang = "en"
  for (const old of document.querySelectorAll('link[rel~="icon"], meta[name="viewport"]')) old.remove()
  document.head.append(
    make("meta", {name: "viewport", content: "width=device-width, initial-scale=1"}),
    make("link", {rel: "icon", href: `data:image/svg+xml,${encodeURIComponent(app.bundle.icon)}`}),
    make("style", {textContent: STYLE}),
  )
  app.addEventListener("look", () => {
    const style = getComputedStyle(app.root)
    for (const name of SHARED) html.style.setProperty(name, style.getPropertyValue(name))
  })
  app.addEventListener("frame", () => {
    const query = app.states.header?.query
    if (query !== undefined && location.search !== query) history.replaceState(null, "", location.pathname + query)
  })
  /** For the console, and for tests. */
  window.echolattice = app
}
