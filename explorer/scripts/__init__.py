"""Copy as Python: a script that reproduces the numbers of the page on screen, with public names alone."""

from collections.abc import Callable

from engine.core import TooLargeError
from explorer.derived import NotComputedError, Snapshot
from explorer.scripts import earth, explore, genericity, invert, trace
from explorer.scripts.text import comment

Section = Callable[[Snapshot], str]

#: What each page adds to the model and its response. A section may use the names that those before it set.
SECTIONS: dict[str, tuple[Section, ...]] = {
    "explore": (explore.waves,),
    "genericity": (genericity.walls,),
    "genericity/matrix": (genericity.matrix,),
    "genericity/precision": (genericity.precision,),
    "genericity/zeros": (genericity.zeros,),
    "genericity/twins": (genericity.twin,),
    "invert": (invert.result,),
    "invert/steps": (invert.result,),
    "invert/primaries": (invert.guesses,),
    "invert/compare": (invert.result, invert.every_method),
    "invert/ratios": (invert.result, invert.ratios),
    "invert/breaking": (invert.result, invert.rates),
    "invert/trace": (trace.result,),
    "earth": (earth.traces, earth.table, earth.recovered),
    "earth/multiples": (earth.traces,),
    "earth/table": (earth.table,),
    "earth/wedge": (earth.wedge,),
    "earth/well": (earth.well,),
}


def script(s: Snapshot) -> str:
    """Return the script. Where the page shows words in place of numbers, it ends with those."""
    parts = [explore.response(s)]
    try:
        for section in SECTIONS[s.page]:
            parts.append(section(s))
    except (NotComputedError, TooLargeError) as error:
        parts.append(comment(str(error)))
    body = "\n".join(filter(None, parts))
    numpy = "import numpy as np\n\n" * ("np." in body)
    return f'"""The numbers of an echolattice scene."""\n\n{numpy}import echolattice\n\n{body}'
