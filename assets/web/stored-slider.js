// The slider of a published page. It stops only where a frame is stored, and says the value of that frame.

import {make, set} from "./dom.js"

const KEYS = {ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1}
/** Play takes about so many ms for the whole track, and at most so many for one frame. */
const PLAY_MS = 8000
const SLOWEST_MS = 1200

export class StoredSlider {
  /** The frames that the slider moves through, from left to right. */
  #track = []
  #frames = []
  #frame = 0
  #held = false
  /** The last frame that was asked for in this drag. */
  #dragged = null
  #timer = null
  #listed = null

  constructor(app) {
    this.channel = app.connection.channel("slider")
    this.label = make("span", {className: "label"})
    this.range = make("input", {type: "range", min: 0, max: 1, step: "any"})
    this.band = make("div", {className: "band"})
    this.reading = make("span", {className: "reading"})
    const track = make("div", {className: "track"}, this.band, this.range)
    this.field = make("div", {className: "field Slider"}, this.label, track, this.reading)
    this.play = make("button", {onclick: () => (this.#timer ? this.#stop() : this.#play())}, "▶ Play")
    this.settings = make("div", {className: "settings"})
    this.reset = make("button", {onclick: () => (this.#stop(), this.#go(0))}, "Start again")
    this.el = make("section", {className: "stored", ariaLabel: "Slider"}, this.field, this.play, this.reset, this.settings)
    this.range.oninput = () => (this.#stop(), this.#go(this.#nearest(this.range.valueAsNumber)))
    this.range.onkeydown = (event) => this.#press(event)
    this.range.onpointerdown = () => (this.#held = true)
    this.range.onpointerup = this.range.onpointercancel = this.range.onblur = () => this.#release()
  }

  /** Follow a frame of a step, and its card "page". */
  show({slider, tracks, frames}, frame, {settings, places}) {
    if (frames !== this.#frames) this.#stop()
    this.#frames = frames
    this.#frame = frame
    this.#track = tracks.find((track) => track.includes(frame)) ?? tracks[0] ?? []
    set(this.el, {hidden: !slider && !settings.length})
    set(this.field, {hidden: !slider})
    set(this.play, {hidden: !slider?.plays})
    set(this.reset, {disabled: frame === 0, hidden: !slider || places.includes("lesson")})
    this.#list(settings)
    if (!slider) return
    const {at, text, band} = frames[frame]
    const reading = `${text} ${slider.unit}`.trim()
    const place = (share) => `calc(var(--ring) / 2 + ${share} * (100% - var(--ring)))`
    set(this.field.dataset, {key: slider.key})
    set(this.label, {textContent: slider.label})
    set(this.reading, {textContent: reading})
    set(this.range, {ariaLabel: slider.label, ariaValueText: reading})
    set(this.band, {hidden: !band, style: band ? `left:${place(band[0])};right:${place(1 - band[1])}` : ""})
    if (!this.#held) this.range.value = at
  }

  #list(settings) {
    if (this.#listed === (this.#listed = settings)) return
    const entry = ([label, reading]) => make("span", {}, `${label}: `, make("b", {textContent: reading}))
    this.settings.replaceChildren(...settings.map(entry))
    this.settings.hidden = !settings.length
  }

  #nearest(at) {
    const distance = (frame) => Math.abs(this.#frames[frame].at - at)
    return this.#track.reduce((best, frame) => (distance(frame) < distance(best) ? frame : best))
  }

  /** The frame so many stops from the one on show, if there is one. */
  #beside(by) {
    const here = this.#track.includes(this.#frame) ? this.#frame : this.#nearest(this.#frames[this.#frame].at)
    return this.#track[this.#track.indexOf(here) + by]
  }

  #go(frame) {
    if (frame === (this.#dragged ?? this.#frame)) return void (this.#held || this.#release())
    if (this.#held) this.channel.sendLatest("frame", (this.#dragged = frame), false)
    else this.channel.send("frame", (this.#frame = frame))
  }

  #press(event) {
    if (!KEYS[event.key] || event.altKey) return
    event.preventDefault()
    this.#stop()
    this.#go(this.#beside(KEYS[event.key]) ?? this.#frame)
  }

  #release() {
    if (this.#dragged !== null) this.channel.send("frame", (this.#frame = this.#dragged))
    this.#held = false
    this.#dragged = null
    this.range.value = this.#frames[this.#frame].at ?? 0
  }

  #play() {
    const advance = () => (this.#beside(1) === undefined ? this.#stop() : this.#go(this.#beside(1)))
    this.#timer = setInterval(advance, Math.min(PLAY_MS / this.#track.length, SLOWEST_MS))
    set(this.play, {textContent: "■ Stop", ariaPressed: "true"})
    this.#go(this.#beside(1) ?? this.#track[0])
  }

  #stop() {
    clearInterval(this.#timer)
    this.#timer = null
    set(this.play, {textContent: "▶ Play", ariaPressed: "false"})
  }
}
