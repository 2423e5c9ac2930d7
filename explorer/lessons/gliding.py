"""The values that a field takes on its way from a step's start to its solution."""

from typing import Any

#: Values that differ by more than this factor are passed by factors, as on their sliders.
_WIDE = 30


def between(start: Any, end: Any, share: float) -> Any:
    """Return the value a `share` of the way. What has no values in between is at its `end` from the start.

    >>> between((1.0, 0.5), (1.0, 1.5), 0.25), between(0, 6, 0.5), between("basic", "robust", 0.1)
    ((1.0, 0.75), 3, 'robust')
    """
    if share >= 1 or start == end:
        return end
    if isinstance(start, float) and isinstance(end, float):
        if start > 0 and end > 0 and not 1 / _WIDE < end / start < _WIDE:
            return start * (end / start) ** share
        return start + share * (end - start)
    if type(start) is int and type(end) is int and 1 < abs(end - start) < 2**53:
        return start + round(share * (end - start))
    lists = isinstance(start, tuple) and isinstance(end, tuple) and len(start) == len(end)
    if lists and all(isinstance(entry, float) for entry in start):
        return tuple(between(first, last, share) for first, last in zip(start, end, strict=True))
    return end
