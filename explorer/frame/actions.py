"""What a button or a gesture does: a function from the scene to its changes."""

from collections.abc import Callable
from dataclasses import dataclass, field

from explorer.derived import Snapshot
from explorer.scene import Values


@dataclass(frozen=True)
class Outcome:
    """More than changes: also a remark for the user, a file to download, or text for the clipboard."""

    changes: Values = field(default_factory=dict)
    remark: str = ""
    #: A file's name and content.
    download: tuple[str, bytes] | None = None
    clipboard: str | None = None
    #: −1 to undo, +1 to redo.
    travel: int = 0


#: Runs off the event loop, so it may be slow. A `ValueError` is shown to the user and changes nothing.
Action = Callable[[Snapshot], Values | Outcome]
