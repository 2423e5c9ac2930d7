// Play, and the slider for time. They set the app's `now`, which every picture follows; no message is sent.

import {make, reducedMotion, set} from "./dom.js"

const SECONDS = 8
/** The waves play a little past the record's end, so that the last stem has time to rise. */
const OVERRUN = 1.04
/** Without motion, the pulse jumps from one return to the next, in at most so many steps. */
const MOST_STEPS = 12

export class Player {
  #turn = 0

  /** The app's event "play" starts it from the beginning, and "stop" brings it to rest. */
  constructor(card) {
    const {app} = card
    Object.assign(this, {card, app})
    this.button = make("button", {className: "main", onclick: () => (app.playing ? this.pause() : this.play())})
    this.range = make("input", {type: "range", min: 0, max: 1, step: 0.002, ariaLabel: "Time"})
    this.range.oninput = () => this.#scrub(this.range.valueAsNumber)
    this.reading = make("span", {className: "reading"})
    const track = make("div", {className: "track"}, this.range)
    this.el = make("div", {className: "player"}, this.button, track, this.reading)
    card.addEventListener("show", () => this.#follow())
    app.addEventListener("light", () => this.#show())
    app.addEventListener("frame", () => card.el.hidden && this.stop())
    app.addEventListener("play", () => (this.stop(), this.play()))
    app.addEventListener("stop", () => this.stop())
  }

  play() {
    const {app} = this
    const turn = ++this.#turn
    let last = performance.now()
    const advance = () => {
      if (turn !== this.#turn) return
      const still = reducedMotion()
      // A tab that was out of sight goes on from where it was.
      const passed = Math.min(performance.now() - last, 200) / 1000
      last = performance.now()
      const now = still ? this.#nextStep() : app.now + (app.end * passed) / SECONDS
      if (now > OVERRUN * app.end) return this.stop()
      app.light({now})
      still ? setTimeout(advance, 1000) : requestAnimationFrame(advance)
    }
    app.light({now: app.now ?? 0, playing: true})
    reducedMotion() ? setTimeout(advance, 1000) : requestAnimationFrame(advance)
  }

  pause() {
    this.#turn++
    this.app.light({playing: false})
  }

  /** At rest, the whole record is on show. */
  stop() {
    this.#turn++
    this.app.light({now: null, playing: false})
  }

  #scrub(share) {
    this.#turn++
    this.app.light({now: share < 1 ? share * this.app.end : null, playing: false})
  }

  #nextStep() {
    const {now, end} = this.app
    const times = this.card.link.layers.arrivals?.time ?? []
    const steps = times.length <= MOST_STEPS ? [...times] : Array.from({length: MOST_STEPS}, (_, n) => (end * (n + 1)) / MOST_STEPS)
    return Math.min(...steps.filter((time) => time > now))
  }

  #follow() {
    this.app.end = this.card.state.end ?? 1
    if (!this.app.playing && this.app.now > this.app.end) this.stop()
    this.#show()
  }

  #show() {
    const {now, end, playing} = this.app
    const time = Math.min(now ?? end, end)
    const text = `${end >= 1 && end < 100 ? time.toFixed(2) : Number(time.toPrecision(3))} s`
    set(this.button, {textContent: playing ? "Pause" : "Play", className: `main ${playing ? "pause" : "play"}`})
    set(this.reading, {textContent: text})
    set(this.range, {ariaValueText: text})
    if (Math.abs(this.range.valueAsNumber - time / end) > 0.001) this.range.value = time / end
  }
}
