"""What a lesson's conditions can ask about, beside the scene's own fields."""

from collections.abc import Callable
from typing import Any

from explorer.derived import Snapshot, forward

FACTS: dict[str, Callable[[Snapshot], Any]] = {
    "layers": lambda s: len(s.tau) - 1,
    "arrivals": lambda s: len(forward.response(s).data),
}
