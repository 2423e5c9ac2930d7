// Saves a picture for a slide: its title, the plot as true vectors, and its caption.

import {download, make} from "./dom.js"

const SVG = "http://www.w3.org/2000/svg"
const PNG_WIDTH = 2400

export async function savePicture(view, format, title, caption) {
  const {svg, width, height} = compose(view, title, caption)
  const blob = new Blob([new XMLSerializer().serializeToString(svg)], {type: "image/svg+xml"})
  const name = `echolattice-${view.model.name}.${format}`
  if (format === "svg") return download(name, blob)
  const image = make("img", {src: URL.createObjectURL(blob)})
  await image.decode()
  const canvas = make("canvas", {width: PNG_WIDTH, height: Math.round((PNG_WIDTH * height) / width)})
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height)
  URL.revokeObjectURL(image.src)
  canvas.toBlob((png) => download(name, png))
}

function compose(view, title, caption) {
  const page = getComputedStyle(document.documentElement)
  const colour = (name) => page.getPropertyValue(name).trim()
  const font = colour("--font")
  const plot = vectors(view)
  const width = view.bbox.width + 16
  const lines = wrap(caption, `12px ${font}`, width - 28)
  const foot = 30 + view.bbox.height
  const height = foot + 16 * lines.length + 10
  const svg = element("svg", {width, height, viewBox: `0 0 ${width} ${height}`, "font-family": font})
  plot.setAttribute("x", 8)
  plot.setAttribute("y", 30)
  svg.append(
    element("rect", {width, height, fill: colour("--paper")}),
    element("text", {x: 14, y: 22, "font-size": 16, "font-weight": 600, fill: colour("--ink")}, title),
    plot,
    ...lines.map((line, n) => element("text", {x: 14, y: foot + 14 + 16 * n, "font-size": 12, fill: colour("--muted")}, line)),
  )
  return {svg, width, height}
}

/** Bokeh would paste the legend's symbols in as tiny bitmaps, and write its hidden entries too. */
function vectors(view) {
  const legend = [...view.views.query((each) => each.model.type === "Legend")][0]
  const entries = legend?.entries
  if (legend) {
    const {glyph_width: width, glyph_height: height} = legend.model
    legend.entries = entries.filter(({item}) => item.visible)
    legend._draw_legend_items = (ctx, box) => {
      ctx.drawImage = (canvas, x, y) => {
        const {item, label} = entries.find(({glyph}) => glyph.canvas === canvas)
        view.views.find_one(item.renderers[0]).draw_legend(ctx, x, x + width, y, y + height, null, label, item.index)
      }
      Object.getPrototypeOf(legend)._draw_legend_items.call(legend, ctx, box)
      delete ctx.drawImage
    }
  }
  try {
    return view.export("svg").ctx.get_svg().cloneNode(true)
  } finally {
    if (legend) legend.entries = entries
    delete legend?._draw_legend_items
  }
}

function element(tag, attributes, text = "") {
  const node = document.createElementNS(SVG, tag)
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value)
  node.textContent = text
  return node
}

function wrap(text, font, width) {
  const ruler = Object.assign(make("canvas").getContext("2d"), {font})
  const lines = []
  for (const word of text.split(/\s+/).filter(Boolean)) {
    const longer = `${lines.at(-1)} ${word}`
    if (lines.length && ruler.measureText(longer).width <= width) lines[lines.length - 1] = longer
    else lines.push(word)
  }
  return lines
}
