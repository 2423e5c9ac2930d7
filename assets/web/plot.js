// Joins a Bokeh plot to its widget: sets its window, and reports zooms, clicks and drags.

import {tune} from "./tuning.js"

const GRAB = 16

export class PlotLink {
  #applied = [null, null]
  /** Whether the user has moved the axes since the server last set them. */
  #moved = false
  #held = false
  #columns = 700

  constructor(view, options, channel) {
    Object.assign(this, {view, options, channel, plot: view.model})
    const {plot} = this
    tune(view)
    plot.properties.inner_width.change.connect(() => this.#resized())
    plot.properties.inner_height.change.connect(() => this.#resized())
    plot.x_range.change.connect(() => this.#declutter())
    plot.on_event("rangesupdate", () => this.#report())
    plot.on_event("doubletap", () => options.taps || this.reset())
    if (options.taps) plot.on_event("tap", (event) => this.#tap(event))
    view.el.addEventListener("pointerdown", (event) => this.#press(event), {capture: true})
    view.el.addEventListener("pointermove", (event) => this.#hover(event))
    this.#letSwipesScroll()
    if (options.steps) view.el.addEventListener("keydown", (event) => this.#step(event))
    view.el.role = "img"
    // Bokeh can miss a change of size that comes with its first layouts, and then paints over the caption.
    new ResizeObserver(() => {
      const height = view.el.offsetHeight
      if (height > 0 && Math.abs(height - view.layout.bbox.height) > 1) view.request_layout(true)
    }).observe(view.el)
  }

  show(state) {
    this.state = state
    this.view.el.ariaLabel = state.title
    this.view.el.style.visibility = state.excuse ? "hidden" : ""
    this.view.canvas_view.events_el.style.touchAction = state.zoomed ? "" : "pan-y"
    this.#declutter()
    if (!state.window || this.channel.owes("@zoom")) return
    const spans = [state.window.slice(0, 2), state.window.slice(2)]
    const reset = this.#moved && !state.zoomed
    const changed = spans.map((span, n) => reset || String(span) !== this.#applied[n])
    this.#applied = spans.map(String)
    if (!changed[0] && !changed[1]) return
    this.#moved = false
    this.#place(spans.map((span, n) => (changed[n] || this.options.equal ? span : null)))
  }

  reset() {
    if (this.options.zooms) this.channel.send("@zoom", null)
  }

  zoom(factor) {
    const [x0, x1, y0, y1] = this.#window()
    const scaled = (axis, low, high) => {
      const half = ((high - low) / 2) * (this.options.zooms.includes(axis) ? factor : 1)
      return [(low + high) / 2 - half, (low + high) / 2 + half]
    }
    this.#place([scaled("x", x0, x1), scaled("y", y0, y1)])
    this.#report()
  }

  #window() {
    const {x_range: x, y_range: y} = this.plot
    return [x.min, x.max, y.min, y.max]
  }

  #place([x, y]) {
    const {width, height} = this.view.frame.bbox
    if (this.options.equal && width > 0 && height > 0) {
      const unit = Math.max((x[1] - x[0]) / width, (y[1] - y[0]) / height)
      const widened = ([low, high], pixels) => [(low + high - unit * pixels) / 2, (low + high + unit * pixels) / 2]
      ;[x, y] = [widened(x, width), widened(y, height)]
    }
    if (x) this.plot.x_range.setv({start: x[0], end: x[1]})
    if (y) this.plot.y_range.setv(this.options.downward ? {start: y[1], end: y[0]} : {start: y[0], end: y[1]})
  }

  /** Hide labels that stand one unit apart while they are wider than that. */
  #declutter() {
    if (!this.state?.labels) return
    const {layer, digits} = this.state.labels
    for (const renderer of this.plot.renderers.filter((each) => each.data_source.name === layer)) {
      const size = parseFloat(renderer.glyph.text_font_size.value)
      const visible = this.view.frame.bbox.width / this.plot.x_range.span >= 0.62 * size * digits + 2
      if (renderer.visible !== visible) renderer.setv({visible}, {sync: false})
    }
  }

  /** Give each axis as many ticks as it has room for. */
  #spaceTicks() {
    const {width, height} = this.view.frame.bbox
    for (const [axes, room] of [[this.plot.left, height / 2.6], [this.plot.below, width / 4.4]]) {
      for (const {ticker, major_label_text_font_size: size} of axes) {
        if (ticker?.type !== "BasicTicker" || !(room > 0)) continue
        const desired_num_ticks = Math.max(3, Math.min(6, Math.floor(room / parseFloat(size))))
        if (ticker.desired_num_ticks === desired_num_ticks) continue
        ticker.setv({desired_num_ticks}, {sync: false})
        this.view.request_repaint()
      }
    }
  }

  #resized() {
    this.#declutter()
    this.#spaceTicks()
    const window = this.state?.window
    // Bokeh is still laying the plot out; its ranges can change once it is done.
    if (this.options.equal && window) setTimeout(() => this.#place([window.slice(0, 2), window.slice(2)]))
    const columns = Math.ceil(this.view.frame.bbox.width / 350) * 350
    if (this.options.columns && columns > this.#columns) this.channel.send("@columns", (this.#columns = columns))
  }

  #report() {
    const window = this.#window()
    const tooFar = (low, high) => !(high - low > 1e-15 * Math.abs(high) && high - low < 1e140)
    if (tooFar(window[0], window[1]) || tooFar(window[2], window[3])) return
    this.#moved = true
    this.channel.sendLatest("@zoom", window)
  }

  #point(sx, sy) {
    const {x_scale: x, y_scale: y, bbox} = this.view.frame
    const [x0, x1, y0, y1] = this.#window()
    return [x.invert(sx), y.invert(sy), bbox.width / (x1 - x0), bbox.height / (y1 - y0)]
  }

  #tap({sx, sy}) {
    if (this.view.frame.bbox.contains(sx, sy)) this.channel.send("@tap", this.#point(sx, sy))
  }

  /** On a tablet the plots fill the column, so an upright swipe scrolls it, unless there is a zoom to pan. */
  #letSwipesScroll() {
    const {el} = this.view
    let start = null
    el.addEventListener("touchstart", (event) => this.#held && event.preventDefault(), {passive: false})
    el.addEventListener("pointerdown", (event) => (start = event.isPrimary ? event : null), {capture: true})
    const keepFromBokeh = (event) => {
      if (event.pointerType !== "touch" || !start || this.state?.zoomed) return
      if (Math.abs(event.clientY - start.clientY) >= Math.abs(event.clientX - start.clientX)) event.stopPropagation()
    }
    el.addEventListener("pointermove", keepFromBokeh, {capture: true})
  }

  #step(event) {
    const by = event.shiftKey && {ArrowLeft: -1, ArrowRight: 1}[event.key]
    if (!by) return
    event.stopPropagation()
    this.channel.send("@step", by)
  }

  #screen(event) {
    const {left, top} = this.view.canvas_view.el.getBoundingClientRect()
    return [event.clientX - left, event.clientY - top]
  }

  #onHandle(event) {
    const handle = this.state?.handle
    if (!handle) return false
    const [sx, sy] = this.#screen(event)
    const {x_scale: x, y_scale: y} = this.view.frame
    return Math.hypot(x.compute(handle[0]) - sx, y.compute(handle[1]) - sy) < GRAB
  }

  #hover(event) {
    if (this.state?.handle && this.#onHandle(event)) this.view.canvas_view.events_el.style.cursor = "grab"
  }

  /** A press on the handle is kept from Bokeh, which would pan. A ring follows the pointer at once. */
  #press(event) {
    if (this.#held || event.button !== 0 || !this.#onHandle(event)) return
    event.stopPropagation()
    event.preventDefault()
    this.#held = true
    const ring = document.createElement("div")
    const listening = new AbortController()
    const follow = (move, final) => {
      ring.style.cssText = `position:fixed;z-index:400;left:${move.clientX - 10}px;top:${move.clientY - 10}px;
        width:14px;height:14px;border:3px solid var(--primary);border-radius:50%;cursor:grabbing`
      if (!ring.isConnected) document.body.append(ring)
      this.channel.send("@drag", this.#point(...this.#screen(move)), final)
    }
    let last = null
    const end = () => {
      if (last) follow(last, true)
      listening.abort()
      ring.remove()
      this.#held = false
    }
    const options = {capture: true, signal: listening.signal}
    addEventListener("pointermove", (move) => follow((last = move), false), options)
    addEventListener("pointerup", end, options)
    addEventListener("pointercancel", end, options)
  }
}
