// The line to the server. During a drag one message is on its way at a time, and the latest value waits for
// the answer. It leaves before the browser applies and paints that answer, so both sides work at once.

import {set} from "./dom.js"

/** After so many ms without a word from a server that owes one: ask whether it is there, and say that it is not. */
const ASK_AFTER = 2500
const SILENT_AFTER = 7000
/** An answer that takes more ms than this gets the moving line. */
const BUSY_AFTER = 400

export class Connection {
  number = 0
  answered = 0
  #waiting = null
  #leaving = false
  /** The number of the last unanswered message of each control, by card and key. */
  #owed = new Map()
  #listeners = []
  #quietSince = 0
  #asked = false
  #busy = null

  constructor(app, post) {
    Object.assign(this, {app, post})
    if (post) this.timer = setInterval(() => this.#watch(), 500)
  }

  get settled() {
    return this.answered >= this.number && !this.#waiting
  }

  /** Return what the controls of one card use. */
  channel(card) {
    return {
      app: this.app,
      /** Send a value; `final` is false while a drag goes on. */
      send: (key, value, final = true) => this.#send({card, key, value, final}),
      /** Send a value that any later one replaces. */
      sendLatest: (key, value, final = true) => this.#sendLatest({card, key, value, final}),
      /** Whether the server has yet to answer what the user did to `key`. */
      owes: (key) => this.#isWaiting({card, key}) || this.#owed.get(card)?.get(key) > this.answered,
      whenSettled: () => new Promise((resolve) => (this.settled ? resolve() : this.#listeners.push(resolve))),
    }
  }

  greet() {
    this.#quietSince = performance.now()
    this.post('{"key":"@hello"}')
  }

  /** Note a frame, and return the cards whose messages it answers. */
  hear(answered = 0) {
    this.#quietSince = performance.now()
    this.#asked = false
    this.app.messages.setSilent(false)
    this.answered = Math.max(this.answered, answered)
    const cards = [...this.#owed.keys()]
    if (this.answered >= this.number) {
      this.#owed.clear()
      this.#showBusy(false)
      if (this.#waiting) this.#leaveBeforePainting()
      else for (const resolve of this.#listeners.splice(0)) resolve()
    }
    return cards
  }

  lose() {
    this.close()
    this.app.messages.showLost()
  }

  close() {
    clearInterval(this.timer)
    this.post = null
  }

  #isWaiting({card, key}) {
    return this.#waiting?.card === card && this.#waiting.key === key
  }

  #send(message) {
    if (!message.final) return this.app.look.onRelease || this.#sendLatest(message)
    if (this.#waiting && !this.#isWaiting(message)) this.#post(this.#waiting)
    this.#waiting = null
    this.#post(message)
  }

  #sendLatest(message) {
    if (this.settled) return this.#post(message)
    if (this.#waiting && !this.#isWaiting(message)) this.#post(this.#waiting)
    this.#waiting = message
  }

  /** Leave at once, unless an earlier answer is still unpainted: the server must not outrun the screen. */
  #leaveBeforePainting() {
    if (this.#leaving) return
    this.#leaving = true
    this.#leave()
    requestAnimationFrame(() => {
      this.#leaving = false
      this.#leave()
    })
  }

  #leave() {
    const message = this.#waiting
    if (!message || this.answered < this.number) return
    this.#waiting = null
    this.#post(message)
  }

  #post(message) {
    if (!this.post) return
    if (this.answered >= this.number && !this.#working) this.#quietSince = performance.now()
    // By the clock, so that two views of one session, as in a notebook, never take each other's answers.
    this.number = Math.max(this.number + 1, this.answered + 1, Date.now())
    if (!this.#owed.has(message.card)) this.#owed.set(message.card, new Map())
    this.#owed.get(message.card).set(message.key, this.number)
    this.#busy ??= setTimeout(() => this.#showBusy(true), BUSY_AFTER)
    this.post(JSON.stringify({...message, number: this.number}))
  }

  get #working() {
    return !this.app.page.cards || this.app.shown.some((card) => "progress" in card.state)
  }

  #showBusy(busy) {
    clearTimeout(this.#busy)
    this.#busy = null
    set(this.app.root.dataset, {busy})
  }

  #watch() {
    if (this.settled && !this.#working) return
    const quiet = performance.now() - this.#quietSince
    if (quiet > SILENT_AFTER && this.#asked) this.app.messages.setSilent(true)
    if (quiet > ASK_AFTER && !this.#asked) this.post('{"key":"@ping"}')
    this.#asked ||= quiet > ASK_AFTER
  }
}
