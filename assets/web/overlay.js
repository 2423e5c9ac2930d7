// A plain canvas over a plot, for what moves faster than Bokeh can paint. It is no part of exports.

import {make} from "./dom.js"

/** Painters are functions of a `Pen`. One that draws nothing costs nothing. */
export class Overlay {
  #painters = new Set()
  #asked = false

  constructor(link) {
    this.link = link
    this.pen = new Pen(link)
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

/** Draws in pixels from the plot's top left corner. Colours go by their names in the palette. */
class Pen {
  #canvas = make("canvas", {className: "overlay", hidden: true})
  #context = null
  #colours = {}

  constructor(link) {
    this.link = link
    link.holder.append(this.#canvas)
  }

  /** The canvas's own context, for whatever else there is to draw. */
  get context() {
    if (this.#context) return this.#context
    const [canvas, ratio, {width, height}] = [this.#canvas, devicePixelRatio, this.link.view.bbox]
    const size = [Math.round(width * ratio), Math.round(height * ratio)]
    if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size
    if (canvas.hidden) canvas.hidden = false
    this.#context = canvas.getContext("2d")
    this.#context.setTransform(ratio, 0, 0, ratio, 0, 0)
    return this.#context
  }

  /** How much larger marks are in present mode. */
  get scale() {
    return this.link.app.plotScale ?? 1
  }

  colour(name) {
    return (this.#colours[name] ??= getComputedStyle(this.link.app.root).getPropertyValue(`--${name}`))
  }

  forget() {
    this.#colours = {}
  }

  clear() {
    this.#context?.reset()
    this.#context = null
  }

  line(x0, y0, x1, y1, colour, width) {
    this.#stroke(colour, width, (c) => (c.moveTo(x0, y0), c.lineTo(x1, y1)))
  }

  ring(x, y, radius, colour, width) {
    this.#stroke(colour, width, (c) => c.arc(x, y, radius * this.scale, 0, 2 * Math.PI))
  }

  disc(x, y, radius, colour, opacity = 1) {
    const c = Object.assign(this.context, {fillStyle: this.colour(colour), globalAlpha: opacity})
    c.beginPath()
    c.arc(x, y, radius * this.scale, 0, 2 * Math.PI)
    c.fill()
    c.globalAlpha = 1
  }

  box(x0, y0, x1, y1, colour, opacity = 1) {
    const c = Object.assign(this.context, {fillStyle: this.colour(colour), globalAlpha: opacity})
    c.fillRect(x0, y0, x1 - x0, y1 - y0)
    c.globalAlpha = 1
  }

  #stroke(colour, width, trace) {
    const c = Object.assign(this.context, {strokeStyle: this.colour(colour), lineWidth: width * this.scale})
    c.beginPath()
    trace(c)
    c.stroke()
  }
}
