// The Link button, and the dialog with what explorer/shell/sharing.py answers.

import {browserActions} from "./controls.js"
import {make} from "./dom.js"
import {copy} from "./transfer.js"

export function listenForLinks(app) {
  app.addEventListener("link", ({detail: {url, words, command, code, remark}}) => {
    const title = command ? "Link copied, but it works only on this computer" : "Link copied"
    const address = make("input", {type: "text", readOnly: true, value: url, ariaLabel: "The link"})
    address.onfocus = () => address.select()
    const close = make("button", {className: "main", autofocus: true, onclick: () => dialog.close()}, "Close")
    const dialog = make(
      "dialog",
      {className: "sharing", ariaLabel: title, onclose: () => dialog.remove()},
      make("h2", {className: command ? "warn" : ""}, title),
      code ? make("img", {src: code, alt: "The link as a QR code"}) : "",
      make("p", {}, words),
      command ? make("p", {}, make("code", {}, command)) : "",
      remark ? make("p", {className: "warn"}, remark) : "",
      make("div", {}, address, make("button", {onclick: () => copy(url, dialog)}, "Copy"), close),
    )
    app.root.querySelector("dialog.sharing")?.remove()
    app.root.append(dialog)
    dialog.showModal()
    copy(url, dialog)
  })
}

browserActions.link = (channel) => channel.send("@share", channel.app.wholePage ? location.origin + location.pathname : "")
