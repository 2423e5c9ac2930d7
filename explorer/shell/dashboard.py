"""Puts one visitor's dashboard together, in a Bokeh document."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import jinja2
import panel as pn

from explorer.derived import Snapshot
from explorer.frame.actions import Outcome
from explorer.frame.layout import SHOWN
from explorer.frame.session import Session
from explorer.frame.view import column
from explorer.frame.workers import Threaded
from explorer.lessons.bar import LessonBar
from explorer.scene import Scene, Values
from explorer.shell.header import Header, look
from explorer.shell.link import follow
from explorer.shell.sidebar import Sidebar
from explorer.shell.styles import PAGE_CSS, WEB, WIDGET_CSS
from explorer.shell.tabs import BUILDERS, TabBar

#: Named after the scripts' content, so that no browser runs an older release's from its cache.
WEB_ROUTE = (
    "web/" + hashlib.sha256(b"".join(p.read_bytes() for p in sorted(WEB.glob("*.js")))).hexdigest()[:8]
)
_TEMPLATE = jinja2.Template((WEB / "page.html").read_text("utf-8"))
# Nothing here asks about the browser, and its report costs some sixty messages a visit.
pn.config.browser_info = False


@dataclass(frozen=True)
class Start:
    """The scene that a visitor without a link gets, and what to tell them about it."""

    values: Values
    remark: str = ""
    memo: dict[Any, Any] = field(default_factory=dict)


def open_dashboard(document: Any, start: Start, link: str | None) -> Session:
    """Fill `document` with a dashboard of its own, on the scene of `link` if there is one."""
    scene, header = Scene(), Header("" if link is None else f"?scene={link}")
    scene.change(start.values)
    try:
        outcome = Outcome(remark=start.remark) if link is None else follow(link, start.values, start.memo)
        scene.change(outcome.changes)
        header.announce(outcome)
    except ValueError as error:
        header.refuse(f"This link is damaged: {error}. Here is the default scene instead")

    chrome = {"header": header, "sidebar": Sidebar(), "tabs": TabBar(), "lesson": LessonBar()}
    workers = Threaded(document)
    session = Session(scene, BUILDERS, list(chrome.values()), workers)
    session.on_outcome, session.on_refusal = header.announce, header.refuse
    roots = {name: view.panel(sizing_mode="stretch_width") for name, view in chrome.items()}
    roots["pages"] = _page_stack(session)
    session.start()

    with document.models.freeze():
        for name, root in roots.items():
            # Panel may add a root of its own after ours.
            place = len(document.roots)
            root.server_doc(document, title="echolattice", location=False)
            document.roots[place].name = name
    document.template = _TEMPLATE
    document.template_variables.update(
        web=WEB_ROUTE,
        page_css=PAGE_CSS,
        widget_css=WIDGET_CSS,
        look=look(Snapshot(session.values)),
        apple_icon="",
        app_favicon="",
    )
    # A new connection would meet a server that has forgotten the visitor; a reload restores the scene.
    document.config.update(reconnect_session=False, notify_connection_status=False)

    def leave(context: Any) -> None:
        workers.close()
        session.close()

    document.on_session_destroyed(leave)
    return session


def _page_stack(session: Session) -> Any:
    """Return the main area. A page is built when it is first opened, and hidden when it is left."""
    stack = column(sizing_mode="stretch_both", styles={"height": "var(--cell-height)"})
    shown: dict[str, Any] = {}

    def show(name: str) -> None:
        for other, panel in shown.items():
            # The page's own `display` would override the style by which Bokeh hides it.
            display = SHOWN if other == name else "none"
            panel.param.update(visible=other == name, styles=panel.styles | {"display": display})
        if name not in shown:
            shown[name] = session.pages[name].panel()
            stack.append(shown[name])

    session.on_page = show
    return stack


def visit(start: Start) -> None:
    """Serve the visitor whom Panel is serving now."""
    links = pn.state.session_args.get("scene")
    open_dashboard(pn.state.curdoc, start, links[0].decode(errors="replace") if links else None)
