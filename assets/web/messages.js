// What the app says outside its cards: remarks, refusals, and trouble with the connection.

import {make, set} from "./dom.js"

export class Messages {
  constructor(app) {
    this.app = app
    this.toasts = make("div", {id: "toasts", role: "status"})
    this.banner = make("div", {id: "lost", role: "alert", hidden: true})
    app.root.append(this.toasts, this.banner)
    app.addEventListener("toast", ({detail}) => this.toast(detail.words, detail))
  }

  toast(words, {error = false} = {}) {
    const close = make("button", {ariaLabel: "Close message", onclick: () => box.remove()}, "✕")
    const box = make("div", {className: error ? "refusal" : "remark"}, make("span", {}, words), close)
    this.toasts.replaceChildren(box)
    setTimeout(() => box.remove(), (error ? 10_000 : 3_000) + 70 * words.length)
  }

  setSilent(silent) {
    if (silent === !this.banner.hidden) return
    const who = this.app.wholePage ? "The server" : "Python"
    this.banner.replaceChildren(make("b", {}, `${who} is not answering.`), " The page carries on when it is back.")
    this.banner.hidden = !silent
    set(this.app.root.dataset, {silent})
  }

  /** A server forgets a visitor whose connection has closed; the address bar has the scene. */
  showLost() {
    const {app, banner} = this
    const whole = app.states.header?.whole !== false
    const kept = whole
      ? " The page reloads with your scene when the server is back."
      : " Your scene is kept in the address bar, except for its opened file, which you will have to open again."
    const reload = make("button", {onclick: () => location.reload()}, "Reload")
    banner.replaceChildren(make("b", {}, "The connection to the server is lost."), app.wholePage ? kept : "", reload)
    banner.hidden = false
    set(app.root.dataset, {lost: true, silent: true})
    if (app.wholePage && whole) reloadWhenBack()
  }
}

async function reloadWhenBack() {
  for (let wait = 2000; ; wait = Math.min(1.3 * wait, 10_000)) {
    await new Promise((wake) => setTimeout(wake, wait))
    const answer = await fetch(new URL("favicon.ico", location.href), {cache: "no-store"}).catch(() => null)
    if (answer?.status < 500) return location.reload()
  }
}
