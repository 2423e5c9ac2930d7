// Fits the words of explorer/earth's pictures into a narrow card: track titles stand upright, and the footer wraps.

/** About how wide a letter is, and how wide a track must be for its title, in font sizes. */
const LETTER = 0.56
const TITLE = 5.8

export function attach({link}) {
  link.keepFitted(() => {
    const [[titles], [footer]] = [link.plot.above, link.plot.below]
    const size = parseFloat(footer.axis_label_text_font_size)
    const {width} = link.frame
    if (titles) titles.major_label_orientation = width / link.plot.x_range.span < TITLE * size ? "vertical" : "horizontal"
    const line = (footer.axis_label ?? "").replaceAll("\n", " ")
    footer.axis_label = line.length * LETTER * size > width ? line.replace(/([:·]) /g, "$1\n") : line
  })
}
