// Mends Bokeh's ways that would show on a projector. An exported page holds a copy, so this imports nothing.
// It leans on private parts of BokehJS, which is why its version is pinned.

/** Where to look for something to describe, in pixels from the pointer. Stems and walls are hairlines. */
const NEAR = [[0, 0], [-3, 0], [3, 0], [0, -3], [0, 3], [-6, 0], [6, 0]]

clearWholeCanvas(Bokeh.require("core/util/canvas").CanvasLayer.prototype)
showOneTooltip(Bokeh.require("models/tools/inspectors/hover_tool").HoverToolView.prototype)
toneLabels(Bokeh.require("models/ui/tooltip").TooltipView.prototype)
shortenPowers(Bokeh.require("models/formatters/basic_tick_formatter").BasicTickFormatter.prototype)

/** Bokeh clears from the middle of the first pixel, and leaves a line of the last picture along two edges. */
function clearWholeCanvas(layer) {
  const {clear} = layer
  layer.clear = function () {
    if (this.backend === "svg") clear.call(this)
    else this.ctx.clearRect(-1, -1, this.bbox.width + 2, this.bbox.height + 2)
  }
}

/** Bokeh gives each renderer under the pointer a box of its own. The tool's last renderer wins here. */
function showOneTooltip(hover) {
  const inspect = hover._inspect
  hover._inspect = function (sx, sy, dims) {
    for (const [dx, dy] of NEAR) {
      inspect.call(this, sx + dx, sy + dy, dims)
      const shown = [...this.ttmodels.values()].filter((tooltip) => tooltip.position !== null)
      for (const tooltip of shown.slice(0, -1)) tooltip.clear()
      if (shown.length || !isFinite(sx)) return
    }
  }
}

/** A tooltip's labels are pale blue, out of reach of the page's styles. */
function toneLabels(tooltip) {
  const {stylesheets} = tooltip
  tooltip.stylesheets = function () {
    return [...stylesheets.call(this), ".bk-tooltip-row-label { color: var(--muted); padding-right: 0.4em }"]
  }
}

/** Write 0 and 1.5e−6 for 0.000e+0 and 1.500e−6. */
function shortenPowers(formatter) {
  const {doFormat} = formatter
  formatter.doFormat = function (...given) {
    return doFormat.apply(this, given).map((tick) => tick.replace(/\.?0*e\+?/, "e").replace(/^0?e0$/, "0"))
  }
}
