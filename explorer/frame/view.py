"""Views: the parts of a page, each of which also makes a Panel viewer in its own right."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from explorer.derived import Snapshot
from explorer.frame.items import Item
from explorer.frame.part import Part
from explorer.scene import Scene

if TYPE_CHECKING:
    from panel.viewable import Viewer


class View(Part):
    """A part that can stand in a page's `Layout`, or alone in any Panel layout: `view.of(scene)`."""

    def of(self, scene: Scene) -> "Viewer":
        """Return the view as a Panel viewer that follows `scene`."""
        # Not at the top: figures draw views too, and importing Panel adds a script to every page of Bokeh's.
        from explorer.frame.alone import ViewAlone

        return ViewAlone(view=self, scene=scene)

    def __panel__(self) -> Any:
        return self.of(Scene())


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
