// A slider with its typed value and its band.

import {hasFocus, make, set} from "./dom.js"

const THUMB = 14

/** The box in which a number is typed. It holds every digit, and shows as many as fit. */
export function numberBox(node, channel) {
  const box = make("input", {type: "text", autocomplete: "off", spellcheck: false})
  box.oninput = () => (box.edited = true)
  box.onblur = () => (box.edited = false)
  box.onchange = () => {
    box.edited = false
    channel.send(node.item.key, box.value)
  }
  box.show = (item) => {
    set(box, {ariaLabel: `${item.label}, typed`, disabled: !!item.disabled, placeholder: item.blank ?? ""})
    if (!(box.edited && hasFocus(box)) && !channel.owes(item.key) && box.value !== item.value) {
      box.value = box.title = item.value
    }
  }
  return box
}

export function slider(node, channel) {
  const label = make("span", {className: "label"})
  const range = make("input", {type: "range"})
  const band = make("div", {className: "band", hidden: true})
  const bandWidth = make("span", {className: "band-width", hidden: true})
  const box = numberBox(node, channel)
  node.append(label, make("div", {className: "track"}, band, bandWidth, range), box)
  let scale = null
  let start = null
  let width = 0

  const value = () => valueAt(scale, range.valueAsNumber, start)
  const release = () => {
    if (start === null) return
    channel.dragging = false
    channel.send(scale.key, value())
    start = null
  }
  range.oninput = () => {
    start ??= Number(node.item.value)
    channel.dragging = true
    box.value = value()
    channel.send(scale.key, value(), false)
  }
  range.onchange = range.onpointerup = range.onpointercancel = range.onblur = release
  new ResizeObserver(([entry]) => {
    width = entry.contentRect.width - THUMB
    showBand(node.item)
  }).observe(range)

  function showBand(item) {
    const share = (x) => Math.min(1, Math.max(0, (x - scale.low) / (scale.high - scale.low)))
    const [low, high] = (item.band ?? [0, 0]).map(share)
    const place = (x) => `calc(${THUMB / 2}px + ${x} * (100% - ${THUMB}px))`
    const thin = !!item.band && ((item.band[1] - item.band[0]) / (scale.high - scale.low)) * width < 1
    set(band, {hidden: !item.band, style: `left:${place(low)};right:${place(1 - high)}`})
    set(bandWidth, {
      hidden: !thin,
      style: low > 0.5 ? "left:0" : "right:0",
      textContent: thin ? shortly(item.band[1] - item.band[0]) : "",
    })
  }

  return (item) => {
    // No slider's ends move while any slider of its group is dragged.
    if (!channel.dragging || !scale) scale = item
    const position = (x) => (scale.log ? Math.log10(Math.max(x, scale.low)) : x)
    set(label, {textContent: item.unit ? `${item.label} (${item.unit})` : item.label})
    set(range, {
      min: position(scale.low),
      max: position(scale.high),
      step: scale.log ? "any" : (scale.step ?? "any"),
      disabled: !!item.disabled,
      ariaLabel: item.label,
      ariaValueText: item.value,
    })
    if (start === null) {
      if (!channel.owes(item.key)) range.value = position(Number(item.value))
      box.show(item)
    }
    showBand(item)
  }
}

function shortly(width) {
  return width >= 0.001 && width < 100 ? width.toPrecision(2) : width.toExponential(1).replace("-", "−")
}

/** The value for a slider's position, in a drag that began at the value `start`. */
function valueAt(item, position, start) {
  if (item.log) {
    const value = Number((10 ** position).toPrecision(2))
    return item.off !== null && value <= item.low ? item.off : value
  }
  if (item.step || position <= item.low || position >= item.high) return position
  // Pixel positions are multiples of one step, and such travel times are never generic. So a slider moves
  // by whole steps from where it was, and each slider's step has irregular digits of its own.
  const step = (item.high - item.low) / (1000 + Math.cbrt(2.1 + (item.index ?? 0)))
  return Math.min(item.high, Math.max(item.low, start + Math.round((position - start) / step) * step))
}
