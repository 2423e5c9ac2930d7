"""Walls as columns and as words, for every picture of the simplex."""

import math
from typing import Any

from engine.cells import Pair, Walls
from engine.core import Ints
from explorer.frame.shapes import segments
from explorer.frame.words import short_k, sub

TOOLTIP = "<b>@equation</b><br>@meeting"


def equation(first: Ints, second: Ints) -> str:
    """Write the equation of the wall on which two k arrive together.

    >>> import numpy as np
    >>> equation(np.array([1, 3, 0]), np.array([1, 1, 4]))
    'τ₁ = 2τ₂'
    """
    h = (first - second).tolist()
    common = math.gcd(*h)

    def side(sign: int) -> str:
        terms = ((n, c * sign // common) for n, c in enumerate(h) if c * sign > 0)
        return " + ".join(f"{c if c > 1 else ''}{sub('τ', n)}" for n, c in terms)

    return f"{side(1)} = {side(-1)}"


def effect(pair: Pair) -> str:
    """Say what happened on coming into a cell through the wall on which `pair` meets."""
    earlier, later = pair
    if later[-1]:
        return "an echo entered the record"
    return "an echo left the record" if earlier[-1] else "two echoes swapped"


def wall_columns(walls: Walls) -> dict[str, dict[str, Any]]:
    """Return the layers "black" and "orange", with the columns of `TOOLTIP`."""
    layers = {}
    for name, which in (("black", walls.black), ("orange", ~walls.black)):
        pairs = list(zip(walls.first[which], walls.second[which], strict=True))
        layers[name] = segments(walls.ends[which, 0], walls.ends[which, 1]) | {
            "equation": [equation(*pair) for pair in pairs],
            "meeting": [f"{short_k(a.tolist())} meets {short_k(b.tolist())}" for a, b in pairs],
        }
    return layers
