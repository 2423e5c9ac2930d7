"""The part of the scene that says what is being published. It is never saved."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import param

from explorer.scene.fields import Transient


@dataclass(frozen=True, eq=False)
class Order:
    """What the author has chosen in the panel for publishing."""

    #: Whether the open lesson is wanted, rather than the page on screen.
    lesson: bool = True
    #: The page's live slider, and its ends. None leaves the choice open, and "" is no slider.
    slider: str | None = None
    low: float | None = None
    high: float | None = None
    #: The scene as it was when Publish was pressed, so that the author can go on working.
    values: Mapping[str, Any] | None = None


class PublishingPart(param.Parameterized):
    """The panel for publishing."""

    publishing = Transient(Order, doc="What is to be published, while the panel for that is open.")
