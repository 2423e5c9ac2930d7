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
from explorer.publish.still import without_controls, zoomable
from explorer.scene import Scene, Values


@dataclass(frozen=True)
class Dashboard:
    """What publishing needs of the dashboard."""

    builders: Mapping[str, Callable[[], Layout]]
    #: Gives the model's controls.
    sidebar: Callable[[Snapshot], Sequence[Item]]
    #: Gives what the page's styles and scripts know of the lesson.
    look: Callable[[Snapshot], dict[str, Any]]


class Stage:
    """One session draws all frames of a file, so that each plot is embedded once."""

    def __init__(self, dashboard: Dashboard, chrome: Mapping[str, Part], values: Values) -> None:
        self._dashboard = dashboard
        builders = {name: partial(_build, build) for name, build in dashboard.builders.items()}
        self._session = Session(Scene(**values), builders, chrome)
        self._session.start()

    @property
    def s(self) -> Snapshot:
        """The scene that is on show."""
        return self._session.snapshot()

    def show(self, values: Values) -> None:
        """Draw a scene."""
        self._session.scene.change(values)

    def sliders(self) -> dict[str, Slider]:
        """Return the sliders of the model and of the page, by their keys."""
        views = self._session.page.views.values()
        return sliders_of([self._dashboard.sidebar, *(view.tools for view in views)], self.s)

    def plays(self) -> bool:
        """Tell whether the page has a button that moves the scene along by itself."""
        views = self._session.page.views.values()
        return any(isinstance(item, Play) for view in views for item in view.items.values())

    def cards(self) -> dict[str, Entries]:
        """Return what is on screen, without the controls."""
        s, session = self.s, self._session
        cards = session.cards()
        for key in session.state["cards"]:
            view = session.page.views[key.partition(":")[2]]
            cards[key] = without_controls(cards[key], view, s)
            if "window" in view.state:
                # Only what lies in the author's zoom has been drawn.
                cards[key] |= {"home": cards[key]["window"], "zoomed": "false"}
        look = session.state["look"] | self._dashboard.look(s) | {"exported": True, "published": True}
        cards["page"] = {name: cards["page"][name] for name in ("places", "cards", "grid")}
        cards["page"]["look"] = as_json(look)
        return cards


def sliders_of(parts: Sequence[Callable[[Snapshot], Sequence[Item]]], s: Snapshot) -> dict[str, Slider]:
    """Return the sliders that can be moved among the controls of several parts, by their keys."""
    items = (item for tools in parts for tool in s.run(tools).value or () for item in tool.walk())
    return {item.key: item for item in items if isinstance(item, Slider) and not item.disabled}


def _build(build: Callable[[], Layout]) -> Layout:
    return zoomable(build())
