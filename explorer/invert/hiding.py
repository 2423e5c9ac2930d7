"""The switch that hides the earth, and what stands in place of the model's sliders meanwhile."""

from collections.abc import Sequence

from markupsafe import Markup

from explorer.frame.items import Item, Note, Switch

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


def in_place_of_sliders() -> Sequence[Item]:
    """Return the rules of the game."""
    return [Note(_RULES, style="rules")]
