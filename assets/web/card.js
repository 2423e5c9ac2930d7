// A widget on screen: a title, controls, words and a caption, round a plot if it has one.

import {closeMenus, keepAsMenu, showItems} from "./controls.js"
import {make, set} from "./dom.js"
import {PlotLink} from "./plot.js"
import {savePicture} from "./snapshot.js"

const ICONS = {
  more: '<svg viewBox="0 0 16 16"><circle cx="2.5" cy="8" r=".8"/><circle cx="8" cy="8" r=".8"/><circle cx="13.5" cy="8" r=".8"/></svg>',
  full: '<svg viewBox="0 0 16 16"><path d="M1.5 6V1.5H6M10 1.5h4.5V6M14.5 10v4.5H10M6 14.5H1.5V10"/></svg>',
}
const FULL_SCREEN = "position:fixed;inset:0;z-index:100;width:100vw;height:100vh;background:var(--paper)"

export const cards = new Set()
let enlarged = null

export class Card {
  constructor(view, state, channel) {
    Object.assign(this, {view, channel})
    this.title = make("h2")
    this.tools = make("div", {className: "tools"})
    this.words = make("div", {className: "words"})
    this.caption = make("div", {className: "caption"})
    this.excuse = make("div", {className: "excuse"})
    this.progress = make("progress", {className: "progress", max: 1, ariaLabel: "Progress"})
    this.pointer = make("div", {className: "pointer", hidden: true})
    this.el = make("div")
    const head = make("div", {className: "head", hidden: !state.title}, this.title)
    const inHead = state.title && !state.style.includes("controls")
    const body = make("div", {className: "body", hidden: !!state.plot}, ...(inHead ? [] : [this.tools]), this.words)
    if (inHead) head.append(this.tools, this.#buttons(state.plot))
    this.el.append(head, body, this.excuse, this.caption, this.progress, this.pointer)
    // A picture's widget takes no room of its own; the column that holds it and the plot is the card.
    this.box = state.plot ? view.parent.el : view.el
    if (state.plot) {
      const plot = view.parent.child_views.find((child) => child.model.name === state.plot.name)
      this.link = new PlotLink(plot, state.plot, channel)
    }
    cards.add(this)
  }

  show(state) {
    this.state = state
    const kind = state.plot ? "plotted" : state.title ? "titled" : ""
    set(this.el, {className: `card ${kind} ${state.style} ${state.excuse ? "excused" : ""}`, hidden: !!state.hidden})
    set(this.title, {textContent: state.title})
    set(this.words, {innerHTML: unbroken(state.words), hidden: !state.words})
    set(this.caption, {innerHTML: unbroken(state.caption), hidden: !state.caption})
    set(this.excuse, {textContent: state.excuse ?? "", hidden: !state.excuse})
    set(this.progress, {value: state.progress ?? 0, hidden: (state.progress ?? null) === null})
    set(this.tools, {hidden: !state.tools?.length})
    if (state.style.includes("oneline")) this.#fitLine()
    if (this.link) set(this.reset, {hidden: !state.zoomed || !!state.excuse})
    if (this.link) set(this.menu, {hidden: !!state.excuse})
    showItems(this.tools, state.tools ?? [], this.channel)
    this.link?.show(state)
    this.point()
  }

  /** Outline the card if the lesson points at it, and where the cards scroll, bring it into view. */
  point() {
    const {point, step} = document.documentElement.dataset
    const pointedAt = this.state.area && this.state.area === point ? step : null
    set(this.pointer, {hidden: pointedAt === null})
    // Bokeh lays a new page out a moment later.
    if (pointedAt !== null && pointedAt !== this.pointedAt) setTimeout(() => this.box.scrollIntoView({block: "nearest"}), 250)
    this.pointedAt = pointedAt
  }

  /** The styles shrink a long line by its count of letters, since measuring it would cost a layout. */
  #fitLine() {
    const title = this.words.textContent
    set(this.words, {title, style: `--letters:${Math.ceil(title.length / 5) * 5}`})
  }

  #buttons(plot) {
    const own = make("div", {className: "own"})
    if (plot) {
      const entry = (words, act) => make("button", {className: "Button", onclick: () => (closeMenus(), act())}, words)
      const lasting = () => [...this.caption.childNodes].map((node) => node.nodeValue ?? "").join("")
      const save = (format) => savePicture(this.link.view, format, this.state.title, lasting())
      const items = make("div", {className: "items"}, entry("Save as SVG", () => save("svg")), entry("Save as PNG", () => save("png")))
      if (plot.zooms) items.append(entry("Zoom in", () => this.link.zoom(0.5)), entry("Zoom out", () => this.link.zoom(2)))
      const more = make("summary", {innerHTML: ICONS.more, ariaLabel: "Save or zoom", title: "Save or zoom"})
      this.menu = make("details", {className: "Menu leftward quiet icon"}, more, items)
      keepAsMenu(this.menu)
      this.reset = make("button", {hidden: true, onclick: () => this.link.reset()}, "Unzoom")
      own.append(this.reset, this.menu)
    }
    const onclick = () => enlarge(enlarged === this ? null : this)
    own.append(make("button", {className: "quiet icon", innerHTML: ICONS.full, ariaLabel: "Full screen", title: "Full screen", onclick}))
    return own
  }
}

/** Keep each number on one line with its unit, and each equals sign with its neighbours. */
function unbroken(words) {
  return (words ?? "").replace(/(\d) (?=(s|ms|m|ft|Hz)\b)/g, "$1\u00a0").replaceAll(" = ", "\u00a0=\u00a0")
}

/** Show one card over the whole screen, or none. */
export function enlarge(card) {
  if (enlarged) enlarged.box.style.cssText = enlarged.usualStyle
  enlarged = card
  if (card) {
    card.usualStyle = card.box.style.cssText
    card.box.style.cssText = FULL_SCREEN.replaceAll(";", " !important;")
  }
  if (card) document.documentElement.requestFullscreen?.().catch(() => {})
  else if (document.fullscreenElement) document.exitFullscreen()
}

document.addEventListener("fullscreenchange", () => document.fullscreenElement || enlarge(null))
document.addEventListener("keydown", (event) => event.key === "Escape" && enlarged && enlarge(null))
