// What concerns the whole page: the theme, the address bar, messages, files and the connection.

import {cards, enlarge} from "./card.js"
import {browserActions} from "./controls.js"
import {download, make, toast} from "./dom.js"

const CHUNK = 2 ** 20
let page = null
let told = 0

/** Follow the header's state. */
export function showPage(state) {
  page = state
  const {dataset} = document.documentElement
  if (dataset.step !== state.look.step) enlarge(null)
  for (const [name, value] of Object.entries(state.look)) {
    if (dataset[name] !== String(value)) dataset[name] = value
  }
  for (const card of cards) card.point()
  if (location.search !== state.query) history.replaceState(null, "", location.pathname + state.query)
  if (state.toast && state.toast.number > told) {
    told = state.toast.number
    toast(state.toast.words, state.toast)
  }
}

/** Listen for what happens once. */
export function connectPage(view, model, channel) {
  model.on("msg:custom", async (text) => {
    const {name, base64, clipboard} = JSON.parse(text)
    if (name) download(name, await (await fetch(`data:application/octet-stream;base64,${base64}`)).blob())
    else copy(clipboard)
  })
  view.model.document.on_event("connection_lost", () => {
    document.getElementById("lost").hidden = false
    document.querySelector("#lost span").hidden = page.whole !== false
    document.documentElement.dataset.lost = true
  })
  addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault())
  addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return
    event.preventDefault()
    upload(event.dataTransfer.files[0], channel)
  })
}

/** Copy text. A page served to a room over plain HTTP has no clipboard API, hence the second way. */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text)
  } catch {
    const area = make("textarea", {value: text})
    document.body.append(area)
    area.select()
    if (!document.execCommand("copy")) prompt("Copy this:", text)
    area.remove()
  }
}

/** Send a file in pieces, since one large message would drop the connection. */
async function upload(file, channel) {
  if (file.size > page.mostBytes) return toast(`${file.name} was not opened: ${page.tooLarge}.`, {error: true})
  for (let start = 0; start === 0 || start < file.size; start += CHUNK) {
    const base64 = await new Promise((resolve) => {
      const reader = Object.assign(new FileReader(), {onloadend: () => resolve(reader.result)})
      reader.readAsDataURL(file.slice(start, start + CHUNK))
    })
    if (base64 === null) return toast(`${file.name} cannot be read.`, {error: true})
    const last = start + CHUNK >= file.size
    channel.send("@upload", {name: file.name, start, last, base64: base64.split(",")[1] ?? ""})
    await channel.whenSettled()
  }
}

browserActions.open = () => {
  // The header receives files, wherever the button is.
  const {channel} = [...cards].find((card) => card.state.isHeader)
  const input = make("input", {type: "file", onchange: () => input.files.length && upload(input.files[0], channel)})
  input.click()
}

browserActions.link = async () => {
  await copy(location.href)
  toast("Link copied. It opens this scene, to the last digit.")
}
