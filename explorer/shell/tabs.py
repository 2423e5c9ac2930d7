"""The bars of tabs and of pages, and which function builds each page."""

from collections.abc import Callable, Sequence
from functools import partial

from explorer import earth, explore, genericity, invert
from explorer.derived import Snapshot
from explorer.frame.items import Choice, Item
from explorer.frame.layout import Layout
from explorer.frame.view import View
from explorer.lessons.task import with_task
from explorer.scene.display import PAGES
from explorer.scene.invert import HIDING_PAGES

BUILDERS: dict[str, Callable[[], Layout]] = {
    page: partial(with_task, build)
    for tab in (explore, genericity, invert, earth)
    for page, build in tab.BUILDERS.items()
}
_TABS = {name: name.capitalize() for name in PAGES if "/" not in name}


class TabBar(View):
    """The tabs, which stand in the header."""

    style = "bar"

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return a button for each tab."""
        return [
            Choice(
                "tab",
                "Tab",
                {"invert": _TABS["invert"]} if s.hide_earth else _TABS,
                buttons=True,
                value=_tab(s.page),
                change=lambda s, name: {"page": name},
                style="tabs unlabelled",
            )
        ]


class PageBar(View):
    """The pages of the open tab, if it has several."""

    style = "bar"

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return a button for each page."""
        pages = {name: title for name, title in PAGES.items() if _tab(name) == _tab(s.page)}
        if s.hide_earth:
            pages = {name: title for name, title in pages.items() if name in HIDING_PAGES}
        return [Choice("page", "Page", pages, buttons=True, style="pages unlabelled")] * (len(pages) > 1)


def _tab(page: str) -> str:
    return page.partition("/")[0]
