// The panel of explorer/shell/publishing.py: it fetches the page once the server has written it.

export function attach(card) {
  let [asked, open] = [false, false]
  card.addEventListener("show", () => {
    const {ready, hidden} = card.state
    if (ready && !asked) card.channel.send("@fetch", true)
    if (!hidden && !open) card.el.querySelector("button, select")?.focus()
    ;[asked, open] = [!!ready, !hidden]
  })
}
