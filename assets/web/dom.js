// Small helpers for building and updating elements.

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties)
  element.append(...children)
  return element
}

/** Set properties, touching only those that differ: every touch can cost a layout. */
export function set(element, properties) {
  const known = (element.known ??= {})
  for (const [name, value] of Object.entries(properties)) {
    if (known[name] !== value) element[name] = known[name] = value
  }
}

export function hasFocus(element) {
  return element.getRootNode().activeElement === element
}

export function download(name, blob) {
  const href = URL.createObjectURL(blob)
  make("a", {href, download: name}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

export function toast(words, {error = false} = {}) {
  const toasts = document.getElementById("toasts")
  const close = make("button", {ariaLabel: "Close message", onclick: () => box.remove()}, "✕")
  const box = make("div", {className: error ? "error" : "remark"}, make("span", {}, words), close)
  toasts.replaceChildren(box)
  setTimeout(() => box.remove(), (error ? 10_000 : 3_000) + 70 * words.length)
}
