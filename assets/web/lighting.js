// Pointing at an arrival in one picture lights it in all, and so does the playing pulse. No message is sent.

/** Times that differ by less than this share are one arrival. */
const SAME = 1e-11
/** A return stays lit for this share of the playing time. */
const GLOW = 0.06
const MOST_LIT = 200

/** Follow the layer "arrivals" of `Picture.arrivals`. A picture's script may give its link a `timeAt` of its own. */
export function showLit(link) {
  const {app, holder} = link
  holder.addEventListener("pointermove", (event) => {
    if (link.layers.arrivals && !event.buttons) app.light({lit: (link.timeAt ?? timeAt)(link, link.gestures.place(event))})
  })
  for (const type of ["pointerleave", "pointerdown"]) holder.addEventListener(type, () => app.light({lit: null}), {capture: type === "pointerdown"})
  link.overlay.add((pen) => {
    if (!link.layers.arrivals || link.state.error) return
    if (app.lit !== null) paint(link, pen, (time) => Number(Math.abs(time - app.lit) <= SAME * app.lit))
    if (app.now !== null) paint(link, pen, (time) => (time <= app.now ? 1 - (app.now - time) / (GLOW * app.end) : 0))
  })
}

/** The time of the arrival at a place: by its head, or failing that along its stem. */
function timeAt(link, [sx, sy]) {
  const {x, y, time} = link.layers.arrivals
  const foot = link.state.foot === undefined ? null : link.toScreen(0, link.state.foot)[1]
  let [best, least] = [null, 12]
  for (let n = 0; n < x.length; n++) {
    const [ax, ay] = link.toScreen(x[n], y[n])
    const onStem = foot !== null && (sy - foot) * (sy - ay) <= 0
    const distance = Math.min(Math.hypot(ax - sx, ay - sy), onStem ? 6 + Math.abs(ax - sx) : Infinity)
    if (distance < least) [best, least] = [time[n], distance]
  }
  return best
}

function paint(link, pen, brightness) {
  const {x, y, time} = link.layers.arrivals
  const inView = link.frame.grow_by(2)
  for (let n = 0, lit = 0; n < x.length && lit < MOST_LIT; n++) {
    const share = brightness(time[n])
    if (!(share > 0)) continue
    const [sx, sy] = link.toScreen(x[n], y[n])
    if (!inView.contains(sx, sy)) continue
    lit++
    pen.disc(sx, sy, 13, "changed", 0.5 * share)
    if (share > 0.5) pen.ring(sx, sy, 13, "ink", 1.5)
  }
}
