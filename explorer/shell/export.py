"""The page on screen as one HTML file that works offline, with hover and zoom."""

from typing import Any

import jinja2
from bokeh.embed import file_html
from bokeh.models import CustomJS
from bokeh.settings import settings

from explorer.derived import Snapshot
from explorer.frame.actions import Outcome
from explorer.frame.items import Input
from explorer.frame.picture import Picture
from explorer.frame.session import Session
from explorer.frame.view import View
from explorer.scene import Scene
from explorer.scene.display import PAGES
from explorer.shell.styles import PAGE_CSS, WEB, WIDGET_CSS
from explorer.shell.tabs import BUILDERS

#: With no server to send more on zooming, the file holds this many pixel columns' worth of arrivals.
_COLUMNS = 20_000
_TEMPLATE = jinja2.Template((WEB / "export.html").read_text("utf-8"))
_EQUAL_SCALES = """
const [x0, x1, y0, y1] = window
const unit = Math.max((x1 - x0) / plot.inner_width, (y1 - y0) / plot.inner_height)
const fit = (range, middle, pixels) =>
  range.setv({start: middle - unit * pixels / 2, end: middle + unit * pixels / 2})
if (isFinite(unit)) setTimeout(() => {
  fit(plot.x_range, (x0 + x1) / 2, plot.inner_width)
  fit(plot.y_range, (y0 + y1) / 2, plot.inner_height)
})
"""
_RESET = "cb_obj.origin.x_range.setv(x); cb_obj.origin.y_range.setv(y)"


def export_page(s: Snapshot) -> Outcome:
    """Download the page on screen. It is built afresh, so the live plots are left alone."""
    scene = Scene()
    scene.change({**s.values(), "columns": _COLUMNS, "dragging": False})
    session = Session(scene, BUILDERS)
    session.start()
    views = session.page.views
    plots = [
        _standalone(view) for view in views.values() if isinstance(view, Picture) and not view.state["excuse"]
    ]
    variables = {
        "cards": {area: view.state for area, view in views.items() if "controls" not in view.style},
        "settings": {area: _settings(view, s) for area, view in views.items() if "controls" in view.style},
        "grid": session.page.template,
        "scene": s,
        "css": PAGE_CSS + WIDGET_CSS,
        "page": PAGES[s.page],
    }
    if plots:
        # Bokeh's own bundling would add Panel's scripts, one of them from the server.
        variables["bokeh"] = (settings.bokehjs_path() / "js" / "bokeh.min.js").read_text("utf-8")
        html = file_html(plots, template=_TEMPLATE, template_variables=variables)
    else:
        html = _TEMPLATE.render(variables)
    return Outcome(download=(f"echolattice-{s.page.replace('/', '-')}.html", html.encode()))


def _settings(view: View, s: Snapshot) -> list[str]:
    """Return what a group of controls is set to, a line each."""
    return [f"{item.label}: {item.reading(s)}" for item in view.items.values() if isinstance(item, Input)]


def _standalone(picture: Picture) -> Any:
    """Give a plot what the live page's scripts would: its window, true angles, and a way to zoom back out."""
    plot, window = picture.plot, picture.state["window"]
    x = {"start": window[0], "end": window[1]}
    y = dict(zip(("end", "start") if picture.downward else ("start", "end"), window[2:], strict=True))
    plot.x_range.update(**x)
    plot.y_range.update(**y)
    if picture.equal_scales:
        reset = CustomJS(args={"plot": plot, "window": window}, code=_EQUAL_SCALES)
        plot.js_on_change("inner_width", reset)
        plot.js_on_change("inner_height", reset)
    else:
        reset = CustomJS(args={"x": x, "y": y}, code=_RESET)
    plot.js_on_event("doubletap", reset)
    return plot
