"""A view: one part of the screen that follows the scene."""

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import panel as pn
from markupsafe import escape

from explorer.derived import Entry, Snapshot
from explorer.frame.actions import Action
from explorer.frame.items import Item
from explorer.frame.widget import Widget

if TYPE_CHECKING:
    from explorer.frame.session import Session

_GESTURE = re.compile(r"\b(Click|Drag|Scroll|Zoom) [^.]*\.")


class View:
    """Controls, words or both. Subclasses say what to show; the session says when.

    `tools` and `compute` run off the event loop, and again only when a field that they read has changed.
    They must not touch Bokeh or `self`. `draw` gets `compute`'s result on the event loop, and must be quick.
    """

    #: With a title the view is a card.
    title = ""
    #: Class names from assets/web/widgets.css.
    style = ""
    #: Whether `compute` is slow: it then runs apart from the other views, and calls `s.progress` often.
    background: ClassVar[bool] = False

    def __init__(self) -> None:
        #: What the browser is sent.
        self.state: dict[str, Any] = {"title": self.title, "style": self.style}
        #: The latest result of `compute`.
        self.shown: Any = None
        self.items: dict[str, Item] = {}
        self.session: Session | None = None
        self.widget: Widget | None = None

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the view's controls."""
        return ()

    def compute(self, s: Snapshot) -> Any:
        """Return what `draw` needs. By default that is the view's words: text, or `Markup`."""
        return ""

    def draw(self, shown: Any) -> None:
        """Show the result of `compute`."""
        self.state["words"] = str(escape(shown))

    def slow_part(self) -> tuple[Callable[[Snapshot], Any], Callable[[Entry], None]] | None:
        """Return what is computed in the background, and what shows it. A live view may have one too."""
        return (self.compute, self.take) if self.background else None

    def caption(self, words: str) -> None:
        """Set the line under the card. A sentence that starts with a gesture is left out of exports."""
        self.state["caption"] = _GESTURE.sub(r'<span class="live">\g<0></span>', str(escape(words)))

    def finish(self, s: Snapshot) -> None:
        """Make the last adjustments of an update, whether or not `draw` ran."""

    def gesture(self, message: dict[str, Any]) -> Action:
        """Return the action for a message from the browser."""
        item = self.items.get(message["key"])
        # An item can go away while a message for it is on the wire.
        return item.action(message.get("value")) if item else lambda s: {}

    def panel(self, **layout: Any) -> Any:
        """Return the Panel object that shows this view."""
        self.widget = Widget(self._receive, self.state, **layout)
        return self.widget

    def describe_tools(self, s: Snapshot) -> tuple[dict[str, Item], list[dict[str, Any]]]:
        """Return the controls by key, and as JSON."""
        tools = self.tools(s)
        return {item.key: item for tool in tools for item in tool.walk()}, [t.describe(s) for t in tools]

    def take_tools(self, entry: Entry) -> None:
        """Show the result of `describe_tools`."""
        self.items, self.state["tools"] = ({}, []) if entry.excuse else entry.value

    def take(self, entry: Entry) -> None:
        """Show the result of `compute`, or the excuse for there being none."""
        self.shown = entry.value
        self.state["excuse"] = entry.excuse
        if entry.excuse is None:
            self.draw(entry.value)

    def _receive(self, message: dict[str, Any]) -> None:
        if self.session:
            self.session.receive(self, message)


class Controls(View):
    """A group of controls, given as a function of the scene."""

    def __init__(self, items: Callable[[Snapshot], Sequence[Item]], title: str = "", style: str = "") -> None:
        self.title, self.style, self._items = title, f"controls {style}", items
        super().__init__()

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the controls."""
        return self._items(s)


class Words(View):
    """Text or `Markup`, given as a function of the scene."""

    def __init__(self, words: Callable[[Snapshot], str], title: str = "", style: str = "") -> None:
        self.title, self.style, self._words = title, style, words
        super().__init__()

    def compute(self, s: Snapshot) -> str:
        """Return the words."""
        return self._words(s)


def column(*objects: Any, styles: dict[str, str], **params: Any) -> Any:
    """Return a Panel column that CSS alone sizes."""
    return pn.Column(*objects, margin=0, styles={"min-width": "0", **styles}, **params)
