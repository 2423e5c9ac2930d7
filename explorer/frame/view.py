"""Views: the parts of a page, each of which is also a Panel viewer in its own right."""

from collections.abc import Callable, Sequence
from typing import Any, Self

import param
from panel.viewable import Viewer

from explorer.derived import Snapshot
from explorer.frame.component import Component
from explorer.frame.items import Item
from explorer.frame.layout import Layout
from explorer.frame.part import Part
from explorer.frame.session import Session
from explorer.scene import Scene
from explorer.scene.display import PAGES


class View(Part, Viewer):
    """A part that can stand in a page's `Layout`, or alone in any Panel layout: `view.of(scene)`."""

    scene = param.ClassSelector(class_=Scene, doc="The scene that the view follows when it stands alone.")

    def of(self, scene: Scene) -> Self:
        """Make the view follow `scene` when it stands alone, and return it."""
        self.scene = scene
        return self

    def __panel__(self) -> Any:
        alone = dict.fromkeys(PAGES, lambda: Layout(["view"], "1fr", "1fr", view=self))
        return Component(Session(self.scene or Scene(), alone), sizing_mode="stretch_width", height=420)


class Controls(View):
    """A group of controls, given as a function of the scene."""

    def __init__(self, items: Callable[[Snapshot], Sequence[Item]], title: str = "", style: str = "") -> None:
        super().__init__()
        self.title, self.style, self._items = title, f"controls {style}", items
        self.state.update(title=self.title, style=self.style)

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the controls."""
        return self._items(s)


class Words(View):
    """Text or `Markup`, given as a function of the scene."""

    def __init__(self, words: Callable[[Snapshot], str], title: str = "", style: str = "") -> None:
        super().__init__()
        self.title, self.style, self._words = title, style, words
        self.state.update(title=title, style=style)

    def compute(self, s: Snapshot) -> str:
        """Return the words."""
        return self._words(s)
