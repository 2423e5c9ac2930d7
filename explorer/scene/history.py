"""Undo and redo."""

from collections import deque

from explorer.scene import Values, with_role
from explorer.scene.fields import Role, same

MOST_STEPS = 100


class History:
    """The contents that a scene has had. Pages, zooms and the theme are not part of them."""

    def __init__(self, values: Values) -> None:
        self._now = with_role(values, Role.CONTENT)
        self._past: deque[Values] = deque(maxlen=MOST_STEPS)
        self._future: deque[Values] = deque()

    @property
    def possible(self) -> tuple[bool, bool]:
        """Whether a step can be undone, and whether one can be redone."""
        return bool(self._past), bool(self._future)

    def record(self, values: Values) -> None:
        """Add a step, if the content has changed. A move that came back to its start is none."""
        if not all(same(value, values[name]) for name, value in self._now.items() if name != "before"):
            self._past.append(self._now)
            self._future.clear()
            self._now = with_role(values, Role.CONTENT)

    def travel(self, *, back: bool) -> Values:
        """Go one step back or forward, if there is one, and return the content there."""
        source, target = (self._past, self._future) if back else (self._future, self._past)
        if source:
            target.append(self._now)
            self._now = dict(source.pop())
        return self._now
