"""The switch that hides the earth, and what stands in place of the model's sliders meanwhile."""

from collections.abc import Sequence

from markupsafe import Markup

from explorer.derived import Snapshot
from explorer.frame.items import Item, Note, Switch
from explorer.scene.invert import GUESSING_PAGE

_HINT = "Hide the sliders and all else that gives the model away. A link keeps it hidden"
_RULES = Markup(
    "<p><b>The earth is hidden.</b> Only its echoes are left.</p>"
    "<p>Each interface sends back one primary. All other echoes are multiples, which have bounced between "
    "interfaces, so the primaries predict them.</p>"
    "<p>Find primaries that leave no echo unexplained, and predict none that is missing.</p>"
)


def hide_switch() -> Item:
    """Return the switch."""
    return Switch("hide_earth", "Hide the earth", hint=_HINT)


def in_place_of_sliders(s: Snapshot) -> Sequence[Item]:
    """Return the rules of the game; on a page without the switch, that."""
    if s.page != GUESSING_PAGE:
        return [hide_switch()]
    return [Note(_RULES, style="rules")]
