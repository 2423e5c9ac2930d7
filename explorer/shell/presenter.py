"""The presenter's choice of one or two pictures."""

from collections.abc import Mapping, Sequence
from functools import partial

from explorer.derived import Snapshot
from explorer.frame.items import Menu, Note, Switch
from explorer.frame.view import View
from explorer.scene import Values

_MOST = 2


class Presenter(View):
    """In present mode, keeps one or two of a page's pictures, and offers the others in a menu."""

    style = "presenter"

    def __init__(self) -> None:
        super().__init__()
        self._titles: Mapping[str, str] = {}
        self._on_screen: Sequence[str] = ()

    def wanted_pictures(self, s: Snapshot, titles: Mapping[str, str], placed: Sequence[str]) -> Sequence[str]:
        """Return those that were chosen; or else a lesson's own, or the page's first two."""
        self._titles, self._on_screen = titles, placed
        if s.present:
            chosen = [area for page, area in dict.fromkeys(s.pictures) if page == s.page and area in titles]
            self._on_screen = chosen[-_MOST:] or (placed if s.lesson else placed[:_MOST])
        return self._on_screen

    def finish(self, s: Snapshot) -> None:
        """Show the menu. It depends on the page's pictures, which `tools` cannot know."""
        offered = self._titles if s.present and len(self._titles) > 1 else {}
        switches = [
            Switch(
                f"picture-{area}",
                title,
                value=area in self._on_screen,
                change=partial(_choose, area, tuple(self._on_screen)),
                disabled=[*self._on_screen] == [area],
            )
            for area, title in offered.items()
        ]
        menu = Menu("Pictures", [Note("One or two at a time."), *switches], style="upward leftward")
        self.items = {switch.key: switch for switch in switches}
        self.state.update(tools=[menu.describe(s)] if switches else [], hidden=not switches)


def _choose(area: str, on_screen: Sequence[str], s: Snapshot, wanted: bool) -> Values:
    """Take a picture away, or add it. A third takes the place of the one that was chosen longest ago."""
    chosen = [each for page, each in s.pictures if page == s.page] or on_screen[::-1]
    kept = [*(each for each in chosen if each != area), *[area] * bool(wanted)][-_MOST:] or [area]
    others = [entry for entry in s.pictures if entry[0] != s.page]
    return {"pictures": [*others, *((s.page, each) for each in kept)]}
