// What scripts paint over a plot: the pulse, lit arrivals and the like. It is no part of exports.

import {Pen} from "./pen.js"

/** Painters are functions of a `Pen`. One that draws nothing costs nothing. */
export class Overlay {
  #painters = new Set()
  #asked = false

  constructor(link) {
    this.link = link
    this.pen = new Pen(link, "overlay")
    link.addEventListener("moved", () => this.repaint())
    link.app.addEventListener("light", () => this.repaint())
    link.app.addEventListener("look", () => (this.pen.forget(), this.repaint()))
  }

  add(painter, {under = false} = {}) {
    this.#painters = new Set(under ? [painter, ...this.#painters] : [...this.#painters, painter])
    this.repaint()
  }

  remove(painter) {
    this.#painters.delete(painter)
    this.repaint()
  }

  repaint() {
    if (this.#asked || this.link.card.el.hidden) return
    this.#asked = true
    requestAnimationFrame(() => {
      this.#asked = false
      this.pen.clear()
      for (const painter of this.#painters) painter(this.pen)
    })
  }
}
