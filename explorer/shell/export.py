"""The page on screen as one HTML file that works offline, with hover and zoom."""

from collections.abc import Sequence
from typing import Any

import jinja2
from bokeh.embed import file_html
from bokeh.models import CustomJS
from bokeh.settings import settings
from markupsafe import Markup

from explorer.derived import Snapshot
from explorer.frame.actions import Outcome
from explorer.frame.items import Group, Input, Item, Note
from explorer.frame.picture import Picture
from explorer.frame.session import Session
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
        "settings": {
            area: (view.style, _settings(view.tools(s), s))
            for area, view in views.items()
            if "controls" in view.style
        },
        "grid": session.page.template,
        "scene": s,
        "source": _source(s),
        "css": PAGE_CSS + WIDGET_CSS,
        "page": PAGES[s.page],
    }
    if plots:
        # Bokeh's own bundling would add Panel's scripts, one of them from the server.
        variables["bokeh"] = (settings.bokehjs_path() / "js" / "bokeh.min.js").read_text("utf-8")
        variables["mending"] = (WEB / "mending.js").read_text("utf-8")
        html = file_html(plots, template=_TEMPLATE, template_variables=variables)
    else:
        html = _TEMPLATE.render(variables)
    return Outcome(download=(f"echolattice-{s.page.replace('/', '-')}.html", html.encode()))


def _source(s: Snapshot) -> str:
    """Say what the page's pictures were made from."""
    if s.opened and s.page.startswith("invert"):
        return f"Arrivals from {s.opened.name or 'an opened file'}."
    return f"τ = {s.tau} s, R = {s.R}."


def _settings(items: Sequence[Item], s: Snapshot) -> Markup:
    """Return what controls are set to: a line for each, and a table's rows as they stand."""
    parts = []
    for item in items:
        if isinstance(item, Group) and item.style == "cells":
            cells = (Markup("<div>{}</div>").format(_cell(cell, s)) for cell in item.items)
            parts.append(
                Markup('<div class="cells"><div class="items">{}</div></div>').format(Markup().join(cells))
            )
        elif isinstance(item, Group):
            parts.append(_settings(item.items, s))
        elif isinstance(item, Input) and (reading := item.reading(s)):
            parts.append(Markup('<div class="setting">{}: <b>{}</b></div>').format(item.label, reading))
    return Markup().join(parts)


def _cell(item: Item, s: Snapshot) -> str:
    return item.reading(s) if isinstance(item, Input) else item.words if isinstance(item, Note) else ""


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
    if not picture.zooms:
        picture.let_zoom("xy")
    return plot
