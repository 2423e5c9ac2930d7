// A widget's line to the server. During a drag only one message is on its way at a time, and the latest
// value waits for the answer. So the pictures follow as fast as they can be drawn, and never lag behind.

const unanswered = new Set()

export class Channel {
  number = 0
  answered = 0
  /** The key of the last message. */
  key = null
  #waiting = null
  #listeners = []

  constructor(model) {
    this.model = model
  }

  get settled() {
    return this.answered >= this.number
  }

  /** Whether the server has yet to hear and answer what the user did to `key`. */
  owes(key) {
    return !this.settled && this.key === key
  }

  /** Send a value; `final` is false while a drag goes on. */
  send(key, value, final = true) {
    if (this.#waiting && this.#waiting.key !== key) this.#post(this.#waiting)
    this.#waiting = null
    if (final) this.#post({key, value, final})
    else if (document.documentElement.dataset.onRelease !== "true") this.sendLatest(key, value, final)
  }

  /** Send a value that any later one replaces. */
  sendLatest(key, value, final = true) {
    if (this.settled) this.#post({key, value, final})
    else this.#waiting = {key, value, final}
  }

  /** Resolves when everything sent has been answered. */
  whenSettled() {
    return new Promise((resolve) => (this.settled ? resolve() : this.#listeners.push(resolve)))
  }

  hear(answered = 0) {
    this.answered = answered
    if (this.settled && this.#waiting) {
      this.#post(this.#waiting)
      this.#waiting = null
    }
    if (this.settled) {
      unanswered.delete(this)
      for (const resolve of this.#listeners.splice(0)) resolve()
      showBusy()
    }
  }

  #post(message) {
    this.key = message.key
    this.model.send_msg(JSON.stringify({...message, number: ++this.number}))
    unanswered.add(this)
    showBusy()
  }
}

function showBusy() {
  const {dataset} = document.documentElement
  const busy = String(unanswered.size > 0)
  if (dataset.busy !== busy) dataset.busy = busy
}
