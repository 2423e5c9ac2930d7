"""The editable earth table, linked both ways with τ and R."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from engine._core.checks import check_number
from engine._earth.layers import TOP_VELOCITY, Earth
from explorer.derived import NotComputedError, Snapshot
from explorer.derived.earth import earth, metres
from explorer.earth.controls import unit_choice
from explorer.earth.section import layer_name
from explorer.frame.items import Group, Item, Note, Number
from explorer.frame.words import figure
from explorer.scene import Values

_COLUMNS = ("thickness", "velocity", "density")


def earth_changes(rock: Earth) -> dict[str, Any]:
    """Return the changes that make `rock` the scene's model."""
    model, rows = rock.model(), np.column_stack([rock.thickness, rock.velocity, rock.density])
    return {"earth": rows, "tau": model.tau, "R": model.R}


def earth_table(s: Snapshot) -> Sequence[Item]:
    """Return the table, under the words on what a slider leaves alone."""
    try:
        rock = earth(s)
    except NotComputedError as error:
        return [Note(str(error))]
    unit, rows = s.length_unit, len(rock.velocity)
    headings = ["", f"Thickness {unit}", f"Velocity {unit}/s", "Density kg/m³", "τ, s", "R at base"]
    lines = [Group("", [Note(words) for words in headings], style="cells")]
    for n in range(rows):
        cells: list[Item] = [_cell(s, rock, name, n) for name in _COLUMNS]
        if n < rows - 1:
            cells += [Note(figure(s.tau[n], 4)), Note(figure(s.R[n]))]
        else:
            cells = [Note("endless"), *cells[1:], Note(""), Note("")]
        lines.append(Group("", [Note(layer_name(n, rows)), *cells], style="cells"))
    return [unit_choice(), Note(held_words(s)), Group("", lines, style="tight"), Note(_SIGN)]


_SIGN = (
    "R has the paper's sign here: negative where the rock below is harder. The receiver is above the top row."
)


def held_words(s: Snapshot) -> str:
    """Say what stays fixed when a slider moves."""
    if s.earth is None:
        held = (
            f"the top velocity ({TOP_VELOCITY / metres(s):,.0f} {s.length_unit}/s) and Gardner's relation "
            "between density and velocity are held"
        )
    else:
        held = "the densities and the top velocity are held"
    return (
        f"Type in a cell, and τ and R follow. When a slider moves, {held}: τ changes one thickness, and R "
        "changes the rock below its interface, whose travel times stay."
    )


def _size(s: Snapshot, name: str) -> float:
    return 1.0 if name == "density" else metres(s)


def _cell(s: Snapshot, rock: Earth, name: str, n: int) -> Item:
    shown = float(f"{getattr(rock, name)[n] / _size(s, name):.6g}")
    label = f"{name.capitalize()} of {layer_name(n, len(rock.velocity))}"
    return Number(name, label, index=n, value=shown, change=partial(_edit, name, n))


def _edit(name: str, n: int, s: Snapshot, value: Any) -> Values:
    """Return the changes for one typed cell. Entries of τ and R that it does not touch keep every digit."""
    columns = {column: getattr(earth(s), column).copy() for column in _COLUMNS}
    if n >= len(columns[name]):
        return {}
    columns[name][n] = check_number(name, value) * _size(s, name)
    before, changes = earth(s).model(), earth_changes(Earth(**columns))
    for part in ("tau", "R"):
        changes[part] = np.where(changes[part] == getattr(before, part), getattr(s, part), changes[part])
    return changes
