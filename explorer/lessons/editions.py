"""Links name a built-in lesson's step by its number, so those into an earlier edition are renumbered."""

LATEST = 2

#: For each step of the first edition, the one that teaches the same now. Both count from 0.
#: The other lessons have kept their numbers.
_FIRST = {
    "echoes": (0, 1, 2, 3, 4, 6),
    "peeling": (0, 1, 3, 4, 6, 5),
    "breaking": (0, 5, 2, 6, 7, 7),
    "geophysics": (0, 1, 2, 3, 4, 7),
}


def step_now(lesson: str, edition: int, number: int) -> int:
    """Return today's number for a step of an edition."""
    steps = _FIRST.get(lesson, ()) if edition < LATEST else ()
    return steps[min(number, len(steps) - 1)] if steps else number
