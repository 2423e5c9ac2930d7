// The only use of private parts of BokehJS. Without them a stem may show two tooltips, and must be hit exactly.

/** Where to look for something to describe, in pixels from the pointer. Stems and walls are hairlines. */
const NEAR = [[0, 0], [-3, 0], [3, 0], [0, -3], [0, 3], [-6, 0], [6, 0]]

/** Let each hover tool of a plot show its last renderer's box alone. Returns whether Bokeh still allows that. */
export function showOneTooltip(plotView) {
  const hovers = [...(plotView.tool_views?.values() ?? [])].filter((view) => view.model.type === "HoverTool")
  if (!plotView.tool_views || !hovers.every((view) => typeof view._inspect === "function" && view.ttmodels instanceof Map)) return false
  for (const hover of hovers) {
    const inspect = hover._inspect.bind(hover)
    hover._inspect = (sx, sy, ...more) => {
      for (const [dx, dy] of NEAR) {
        inspect(sx + dx, sy + dy, ...more)
        const shown = [...hover.ttmodels.values()].filter((tooltip) => tooltip.position !== null)
        for (const tooltip of shown.slice(0, -1)) tooltip.clear?.()
        if (shown.length || !isFinite(sx)) return
      }
    }
  }
  return true
}
