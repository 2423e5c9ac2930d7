"""The page on screen as one HTML file that works offline, with hover and zoom."""

from collections.abc import Sequence

from markupsafe import Markup

from explorer.derived import Snapshot
from explorer.frame.actions import Outcome
from explorer.frame.carrier import Carrier, Entries, as_json
from explorer.frame.items import Group, Input, Item, Note
from explorer.frame.layout import Layout
from explorer.frame.part import Part
from explorer.frame.picture import Picture
from explorer.frame.session import Session
from explorer.frame.view import Words
from explorer.frame.web import standalone_page
from explorer.scene import Scene
from explorer.scene.display import PAGES
from explorer.shell.tabs import BUILDERS

#: With no server to send more on zooming, the file holds this many pixel columns' worth of arrivals.
_COLUMNS = 20_000
_CREDIT = "After Peter C. Gibson, “The purely singular 1-D acoustic reflection problem”."


def export_page(s: Snapshot) -> Outcome:
    """Download the page on screen. It is built afresh, so the live plots are left alone."""
    scene = Scene(**{**s.values(), "columns": _COLUMNS, "dragging": False, "continuous": False})
    header = Words(_heading)
    header.state["look"] = {"exported": True}
    session = Session(scene, {s.page: lambda: _zoomable(BUILDERS[s.page]())}, {"header": header})
    session.start()
    cards, views = session.cards(), session.page.views
    for key in session.state["cards"]:
        cards[key] = _without_controls(cards[key], views[key.partition(":")[2]], s)
    plots = any(isinstance(view, Picture) for view in views.values())
    html = standalone_page(f"echolattice: {PAGES[s.page]}", Carrier().frame(cards) or "{}", plots=plots)
    return Outcome(download=(f"echolattice-{s.page.replace('/', '-')}.html", html.encode()))


def _zoomable(page: Layout) -> Layout:
    for view in page.views.values():
        if isinstance(view, Picture) and not view.zooms:
            view.let_zoom("xy")
    return page


def _heading(s: Snapshot) -> Markup:
    """Say what the page's pictures were made from."""
    source = f"τ = {s.tau} s, R = {s.R}."
    if s.opened and s.page.startswith("invert"):
        source = f"Arrivals from {s.opened.name or 'an opened file'}."
    hint = "Scroll to zoom, drag to pan, double-click to reset."
    return Markup('<b>{}</b> <span class="Note">{} {} {}</span>').format(PAGES[s.page], source, hint, _CREDIT)


def _without_controls(card: Entries, view: Part, s: Snapshot) -> Entries:
    card = {name: text for name, text in card.items() if name not in {"tools", "handles"}}
    if "controls" in view.style:
        settings = _settings(view.tools(s), s)
        card |= {"words": as_json(settings), "hidden": as_json(not settings)}
    return card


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
