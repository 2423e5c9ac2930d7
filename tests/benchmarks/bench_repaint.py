"""From a move of a slider to the last repaint that it causes, in Chromium, against a bare Panel page."""

import sys

import numpy as np

from tests.benchmarks.measuring import Report
from tests.browser.driver import Dashboard, chromium, serving
from tests.reference import PAPER, shared_model

MOVES = 30
#: Notes the time of each pointer event, and of the frame that follows each paint of a plot or its draft.
WATCH = """() => {
  window.times = {}
  for (const kind of ["pointermove", "pointerup"])
    addEventListener(kind, (event) => (times[kind] = event.timeStamp), {capture: true})
  const note = () => setTimeout(() => (times.painted = performance.now()))
  for (const view of Bokeh.index.query((each) => each.frame && each.repainted)) view.repainted.connect(note)
  for (const card of window.echolattice?.shown ?? []) card.link?.draft.addEventListener("painted", note)
}"""


def since(page, event):
    """Wait until the page has been quiet for a while, and return how long after `event` it last painted."""
    quiet = f"""times.painted > times.{event} && performance.now() - times.painted > 300
        && (window.echolattice?.idle ?? true)"""
    page.wait_for_function(quiet, polling=100)
    return page.evaluate(f"times.painted - times.{event}") / 1000


def drag_times(page, x, y):
    """Hold a slider at (x, y) and move it a little, many times."""
    page.evaluate(WATCH)
    page.mouse.move(x, y)
    page.mouse.down()
    times = []
    for move in range(MOVES + 3):
        page.mouse.move(x + (2, 4, 6, 3, 1)[move % 5], y)
        times.append(since(page, "pointermove"))
    page.mouse.up()
    return float(np.median(times[3:]))


def bare(browser):
    with serving(command=(sys.executable, "-m", "tests.benchmarks.bare_page")) as server:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url)
        page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
        box = page.locator(".noUi-handle").bounding_box()
        found = drag_times(page, box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        page.close()
        return found


def ours(browser, server, model):
    """Return the median repaint, and the median time to settle after a fast drag."""
    app = Dashboard(browser, server.url).open(tau=model.tau.tolist(), R=model.R.tolist())
    x, y = app.thumb_point("tau2")
    repaint, settling = drag_times(app.page, x, y), []
    for end in range(5):
        app.settle().page.mouse.down()
        for target in (x + 30, x, x + 30, x + 2 * end):
            app.page.mouse.move(target, y, steps=15)
        app.page.mouse.up()
        app.page.wait_for_timeout(800)
        settling.append(max(app.settle().page.evaluate("times.painted - times.pointerup") / 1000, 0))
    assert app.problems == []
    app.context.close()
    return repaint, float(np.median(settling))


def main():
    report = Report("Slider to repaint")
    with chromium() as browser, serving() as server:
        yardstick = bare(browser)
        report.add("bare Panel page: seconds", yardstick)
        for model in (PAPER, shared_model(16)):
            repaint, settling = ours(browser, server, model)
            report.add(f"{model.layers} layers: over the bare page", repaint / yardstick, most=1.5)
            report.add(f"{model.layers} layers: seconds to settle after a fast drag", settling, most=0.5)
    report.close()


if __name__ == "__main__":
    main()
