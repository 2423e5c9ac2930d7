"""Models from a file: τ and R, or an earth table."""

import re
from dataclasses import dataclass

import numpy as np

from engine.core import Model
from engine.earth import Earth
from engine.files.headers import DENSITY, REFLECTIVITY, TAU, THICKNESS, VELOCITY
from engine.files.tables import Table, read_table

MODEL = (TAU, REFLECTIVITY)
EARTH = (THICKNESS, VELOCITY, DENSITY)

#: No rock has a density this small in kg/m³ or this large in g/cm³; likewise velocity in m/s and km/s.
_UNIT_DIVIDE = 25.0


@dataclass(frozen=True)
class ModelFile:
    """A model, the earth table behind it if the file had one, and remarks on how it was read."""

    model: Model
    earth: Earth | None
    remarks: tuple[str, ...]


def read_model(content: bytes) -> ModelFile:
    """Read JSON or a table with tau and R, or with thickness, velocity and density.

    >>> read_model(b'{"tau": [1, 0.5], "R": [0.3, -0.4]}').model
    Model(tau=[1.0, 0.5], R=[0.3, -0.4])
    """
    return model_in(read_table(content, [MODEL, EARTH]))


def model_in(table: Table) -> ModelFile:
    """Return the model of a table that has been read."""
    try:
        if table.layout == MODEL:
            return ModelFile(Model(*(column.values for column in table.columns)), None, table.remarks)
        earth, remarks = _earth(table)
        return ModelFile(earth.model(), earth, table.remarks + remarks)
    except ValueError as error:
        # The checks count entries from 0, but the user looks for a row of the file.
        entry = re.match(r"\w+\[(\d+)\]", str(error))
        if entry is None:
            raise
        raise ValueError(f"{table.place(int(entry[1]))}{error}") from error


def _earth(table: Table) -> tuple[Earth, tuple[str, ...]]:
    thickness, velocity, density = table.columns
    earth = Earth(thickness.values, velocity.values, density.values)
    remarks = []
    if velocity.unit is None and (slow := earth.velocity < _UNIT_DIVIDE).any():
        n = int(np.argmax(slow))
        raise ValueError(
            f"{table.place(n)}a velocity of {earth.velocity[n]:g} is too slow for m/s; "
            "give the unit in the heading, as in 'velocity (km/s)'"
        )
    if density.unit is None and (light := earth.density < _UNIT_DIVIDE).all():
        earth = Earth(earth.thickness, earth.velocity, 1000 * earth.density)
        remarks.append("The densities have no unit and are all under 25, so they were read as g/cm³.")
    elif density.unit is None and light[1:].any():  # the top medium alone may be air
        n = 1 + int(np.argmax(light[1:]))
        raise ValueError(
            f"{table.place(n)}a density of {earth.density[n]:g} looks like g/cm³, but others look like "
            "kg/m³; use one unit and give it in the heading, as in 'density (kg/m3)'"
        )
    if (thickness.unit is None) != (velocity.unit is None):
        stated = thickness.unit or velocity.unit
        bare, assumed = ("thickness", "m") if thickness.unit is None else ("velocity", "m/s")
        if stated and "ft" in stated.name:
            raise ValueError(f"one column is in {stated.name} but {bare} has no unit; add it to the heading")
        remarks.append(f"The {bare} has no unit, and was read as {assumed}.")
    return earth, tuple(remarks)
