"""The tab bar, and which function builds each page."""

from collections.abc import Sequence

from explorer import earth, explore, genericity, invert
from explorer.derived import Snapshot
from explorer.frame.items import Choice, Item
from explorer.frame.view import View
from explorer.scene.display import PAGES

BUILDERS = {**explore.BUILDERS, **genericity.BUILDERS, **invert.BUILDERS, **earth.BUILDERS}
_TABS = {name: name.capitalize() for name in PAGES if "/" not in name}


class TabBar(View):
    """The tabs, and beside them the pages of the open one."""

    style = "bar"

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return both rows of buttons."""
        tab = s.page.partition("/")[0]
        pages = {name: title for name, title in PAGES.items() if name.partition("/")[0] == tab}
        tabs = Choice(
            "tab",
            "Tab",
            _TABS,
            buttons=True,
            value=tab,
            change=lambda s, name: {"page": name},
            style="tabs unlabelled",
        )
        return [tabs, Choice("page", "Page", pages, buttons=True, style="push unlabelled")][
            : min(len(pages), 2)
        ]
