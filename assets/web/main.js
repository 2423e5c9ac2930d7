// The entry point: Panel calls `render` for each widget of explorer/frame/widget.py.

import "./mending.js"
import {Card} from "./card.js"
import {Channel} from "./channel.js"
import {connectPage, showPage} from "./page.js"

function render({view, model, el}) {
  const first = JSON.parse(model.state)
  if (!view.card) {
    // Panel creates a page's models ahead of the patch that adds them, and Bokeh would send them back.
    view.model.document._new_models?.clear()
    const channel = new Channel(model)
    view.card = new Card(view, first, channel)
    if (first.isHeader) connectPage(view, model, channel)
  }
  const {card} = view
  const show = () => {
    const state = JSON.parse(model.state)
    card.channel.hear(state.answered)
    card.show(state)
    if (state.look) showPage(state)
  }
  if (first.plot) el.style.display = "contents"
  el.replaceChildren(document.getElementById("widget-style").content.cloneNode(true), card.el)
  model.on("state", show)
  show()
}

window.echolattice = {render}
