"""What the columns of a table may be called, and how a heading gives its unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from engine.files.text import shown
from engine.files.units import Unit, find_unit, unit_names


@dataclass(frozen=True)
class Column:
    """A column that a reader needs. `aliases` is a pattern for its other names, without blanks."""

    name: str
    symbol: str
    quantity: str
    aliases: str


SIGMA = Column("sigma", "σ", "time", "t|twt|twtt|arrivals?|(arrival|travel|twoway|twowaytravel)?times?")
ALPHA = Column("alpha", "α", "ratio", "a|amps?|ampl|(arrival|reflection)?amplitudes?")
TAU = Column("tau", "τ", "time", "(layer|interval)(twt|time)|(twoway)?traveltimes?|twowaytimes?|twt")
REFLECTIVITY = Column("R", "r", "ratio", "rc|refl|reflectivit(y|ies)|refl(ection)?coef(fs?|ficients?)?")
THICKNESS = Column("thickness", "h", "length", "dz|thick|thk|(layer)?thickness(es)?")
VELOCITY = Column("velocity", "vp", "velocity", "v|c|vel|vint|speed|(p|pwave|interval|sound)(velocity|speed)")
DENSITY = Column("density", "ρ", "density", "rho|rhob|den|dens|bulkdensity")

_BRACKETS = re.compile(r"(.*?)[(\[{]([^()\[\]{}]*)[)\]}]\s*")
_BREAK = re.compile(r"\s+in\s+|_in_|[\s_,/]+")


@lru_cache(maxsize=4096)
def match(heading: str, column: Column) -> tuple[int, str] | None:
    """Return how well `heading` names `column` (0 is best) and the unit that it states; None if it does not.

    >>> match("Arrival time [ms]", SIGMA), match("Vp_km/s", VELOCITY), match("time zone", SIGMA)
    ((1, 'ms'), (0, 'km/s'), None)
    """
    text = unicodedata.normalize("NFKC", heading[:80]).strip().lstrip("#%/!").strip(" \t\"'*:")
    if (rank := _rank(text, column)) is not None:
        return rank, ""
    if bracketed := _BRACKETS.fullmatch(text):
        name, inside = bracketed[1], bracketed[2].strip()
        if (rank := _rank(name, column)) is not None:
            # "time (σ)" repeats the name, and states no unit.
            return rank, "" if _rank(inside, column) is not None else inside.removeprefix("in ")
    for gap in _BREAK.finditer(text):
        name, unit = text[: gap.start()], text[gap.end() :]
        if (rank := _rank(name, column)) is not None and find_unit(unit, column.quantity):
            return rank, unit
    return None


def column_unit(spelling: str, column: Column) -> Unit | None:
    """Return the unit that a heading states, or None if it states none."""
    unit = find_unit(spelling, column.quantity)
    if unit is None and spelling.strip("-–— ") and column.quantity != "ratio":
        known = ", ".join(unit_names(column.quantity))
        raise ValueError(f"the unit '{shown(spelling)}' of {column.name} is not known; use one of {known}")
    return unit


def _rank(name: str, column: Column) -> int | None:
    words = re.findall(r"[^\W_]+", name.casefold())
    own = (column.name.casefold(), column.symbol)
    # The paper's subscript, as in "σ_n" or "Rₙ".
    if "".join(words) in own or "".join(words).removesuffix("n") in own:
        return 0
    rest = "".join(word for word in words if word not in own)
    if words and not rest:
        return 0
    return 1 if re.fullmatch(column.aliases, rest) else None
