// Spares Bokeh work that these plots never need, about half of a repaint.
// It leans on private parts of BokehJS, which is why its version is pinned.

const SPARE_GLYPHS = ["decimated_glyph", "selection_glyph", "nonselection_glyph", "muted_glyph"]
const GLYPH_WORK = ["set_data", "set_visuals", "after_visuals", "after_lazy_visuals", "map_data"]

export function tune(plot) {
  // Bokeh asks the browser for a CSS variable at each use of a colour or a font. The page sets none.
  Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => ""
  for (const view of plot.computed_renderer_views) {
    if (view.model.type === "GlyphRenderer") dropSpareGlyphs(view)
    if (view.model.type === "Legend") keepEntries(view)
  }
}

/** Bokeh keeps four restyled copies of each glyph up to date. Nothing here is selected, muted or decimated. */
function dropSpareGlyphs(renderer) {
  for (const name of SPARE_GLYPHS) for (const work of GLYPH_WORK) renderer[name][work] = () => {}
}

/** Bokeh rebuilds a legend, with a new canvas for each entry, whenever any of its layers gets new data. */
function keepEntries(legend) {
  const rebuild = legend._render_items.bind(legend)
  let built = null
  legend._render_items = () => {
    const wanted = JSON.stringify([legend.model.glyph_height, legend.labels.map(({item, label}) => [label, item.visible])])
    if (wanted === built) return
    built = wanted
    rebuild()
    legend.request_paint()
  }
}
