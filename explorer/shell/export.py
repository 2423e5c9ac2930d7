"""The page on screen as one HTML file that works offline, with hover and zoom."""

from markupsafe import Markup

from explorer.derived import Snapshot
from explorer.frame.actions import Outcome
from explorer.frame.carrier import Carrier
from explorer.frame.picture import Picture
from explorer.frame.session import Session
from explorer.frame.view import Words
from explorer.frame.web import standalone_page
from explorer.publish.still import COLUMNS, CREDIT, without_controls, zoomable
from explorer.scene import Scene
from explorer.scene.display import PAGES
from explorer.shell.tabs import BUILDERS


def export_page(s: Snapshot) -> Outcome:
    """Download the page on screen. It is built afresh, so the live plots are left alone."""
    scene = Scene(**{**s.values(), "columns": COLUMNS, "dragging": False, "continuous": False})
    header = Words(_heading)
    header.state["look"] = {"exported": True}
    session = Session(scene, {s.page: lambda: zoomable(BUILDERS[s.page]())}, {"header": header})
    session.start()
    cards, views = session.cards(), session.page.views
    for key in session.state["cards"]:
        cards[key] = without_controls(cards[key], views[key.partition(":")[2]], s)
    plots = any(isinstance(view, Picture) for view in views.values())
    html = standalone_page(f"echolattice: {PAGES[s.page]}", Carrier().frame(cards) or "{}", plots=plots)
    return Outcome(download=(f"echolattice-{s.page.replace('/', '-')}.html", html.encode()))


def _heading(s: Snapshot) -> Markup:
    """Say what the page's pictures were made from."""
    source = "The earth is hidden." if s.hide_earth else f"τ = {s.tau} s, R = {s.R}."
    if s.opened_traces and s.page == "invert/trace":
        source = f"A trace from {s.opened_traces.name or 'an opened file'}."
    elif s.opened and s.page.startswith("invert") and s.page != "invert/trace":
        source = f"Arrivals from {s.opened.name or 'an opened file'}."
    hint = "Scroll to zoom, drag to pan, double-click to reset."
    return Markup('<b>{}</b> <span class="Note">{} {} {}</span>').format(PAGES[s.page], source, hint, CREDIT)
