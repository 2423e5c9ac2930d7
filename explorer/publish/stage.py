"""The dashboard without a browser: it is set to a scene, and gives the cards that a published page shows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from explorer.derived import Snapshot
from explorer.frame.carrier import Entries, as_json
from explorer.frame.items import Item, Play, Slider
from explorer.frame.layout import Layout
from explorer.frame.part import Part
from explorer.frame.session import Session
from explorer.publish.still import settings_in_effect, without_controls, zoomable
from explorer.scene import Scene, Values


@dataclass(frozen=True)
class Dashboard:
    """What publishing needs of the dashboard."""

    builders: Mapping[str, Callable[[], Layout]]
    #: Gives the model's controls.
    sidebar: Callable[[Snapshot], Sequence[Item]]
    #: Gives what the page's styles and scripts know of the lesson.
    look: Callable[[Snapshot], dict[str, Any]]
    #: Makes the part that keeps one or two pictures in present mode.
    presenter: Callable[[], Part]

    def sliders(self, page: Layout, s: Snapshot) -> dict[str, Slider]:
        """Return the sliders that can move a page's pictures, by their keys."""
        parts = [self.sidebar] * (not other_source(s)) + [view.tools for view in page.views.values()]
        return {item.key: item for item in _items(parts, s) if isinstance(item, Slider) and not item.disabled}


class Stage:
    """One session draws all frames of a file, so that each plot is embedded once."""

    def __init__(self, dashboard: Dashboard, chrome: Mapping[str, Part], values: Values) -> None:
        self._dashboard, self._places = dashboard, list(chrome)
        builders = {name: partial(_build, build) for name, build in dashboard.builders.items()}
        self._session = Session(Scene(**values), builders, {**chrome, "presenter": dashboard.presenter()})
        self._session.start()

    @property
    def s(self) -> Snapshot:
        """The scene that is on show."""
        return self._session.snapshot()

    def show(self, values: Values) -> None:
        """Draw a scene."""
        self._session.scene.change(values)

    def sliders(self, s: Snapshot | None = None) -> dict[str, Slider]:
        """Return the sliders of the model and of the page by their keys, as they are or would be in `s`."""
        return self._dashboard.sliders(self._session.page, s or self.s)

    def plays(self) -> bool:
        """Tell whether the page has a button that moves the scene along by itself."""
        tools = [view.tools for view in self._session.page.views.values()]
        return any(isinstance(item, Play) for item in _items(tools, self.s))

    def cards(self, live: str) -> dict[str, Entries]:
        """Return what is on screen, without the controls. `live` is the key of the slider that stays."""
        s, session = self.s, self._session
        cards = session.cards()
        views = {key: session.page.views[key.partition(":")[2]] for key in session.state["cards"]}
        # Panels of controls give their room to the pictures, and leave one line of settings.
        panels = {key: view for key, view in views.items() if "controls" in view.style and not view.title}
        for key, view in views.items():
            cards[key] = without_controls(cards[key], view, s)
            if "window" in view.state:
                # Only what lies in the author's zoom has been drawn.
                cards[key] |= {"home": cards[key]["window"], "zoomed": "false"}
        look = session.state["look"] | self._dashboard.look(s) | {"exported": True, "published": True}
        page = {
            "places": self._places,
            "cards": [key for key in views if key not in panels],
            "grid": session.grid(s).without({view.state["area"] for view in panels.values()}).styles(),
            "look": look,
            "settings": settings_in_effect([item for v in panels.values() for item in v.tools(s)], s, live),
        }
        cards["page"] = {name: as_json(value) for name, value in page.items()}
        return {key: card for key, card in cards.items() if key not in {*panels, "presenter"}}


def other_source(s: Snapshot) -> str:
    """Say what the page's pictures are made from, unless that is the model on the sliders."""
    if s.page == "invert/trace" and s.opened_traces:
        return f"A trace from {s.opened_traces.name or 'an opened file'}."
    if s.opened and s.page.startswith("invert") and s.page != "invert/trace":
        return f"Arrivals from {s.opened.name or 'an opened file'}."
    return "The earth is hidden." if s.hide_earth else ""


def _items(parts: Sequence[Callable[[Snapshot], Sequence[Item]]], s: Snapshot) -> list[Item]:
    return [item for tools in parts for tool in s.run(tools).value or () for item in tool.walk()]


def _build(build: Callable[[], Layout]) -> Layout:
    return zoomable(build())
