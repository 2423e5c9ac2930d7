// Small helpers for building and updating elements.

const known = new WeakMap()

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties)
  element.append(...children)
  return element
}

/** Set properties, touching only those that differ: every touch can cost a layout. */
export function set(element, properties) {
  if (!known.has(element)) known.set(element, {})
  const last = known.get(element)
  for (const [name, value] of Object.entries(properties)) {
    if (last[name] !== value) element[name] = last[name] = value
  }
}

export function hasFocus(element) {
  return element.getRootNode().activeElement === element
}

export function reducedMotion() {
  return matchMedia("(prefers-reduced-motion: reduce)").matches
}

/** Keep an element from shrinking until its width changes, so that the plot beside it holds still. */
export function keepHeight(element) {
  let width = 0
  new ResizeObserver(([{borderBoxSize: [{inlineSize, blockSize}]}]) => {
    const resized = inlineSize !== width
    width = inlineSize
    if (!resized) return void (element.style.minHeight = `${blockSize}px`)
    requestAnimationFrame(() => {
      element.style.minHeight = ""
      element.style.minHeight = `${element.getBoundingClientRect().height}px`
    })
  }).observe(element)
}

export function download(name, blob) {
  const href = URL.createObjectURL(blob)
  make("a", {href, download: name}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

export function fromBase64(text) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(text)
  const letters = atob(text)
  const bytes = new Uint8Array(letters.length)
  for (let n = 0; n < bytes.length; n++) bytes[n] = letters.charCodeAt(n)
  return bytes
}
