"""The mathematics of Peter C. Gibson's "The purely singular 1-D acoustic reflection problem".

Only the names in `__all__` are public. The subpackages serve the dashboard, and may change.
"""

from engine.cells import cell, on_wall, simplex_walls, twin
from engine.core import Data, Model, amplitude, enumeration, forward
from engine.earth import Earth, Log, trace
from engine.files import read, write
from engine.inverse import Corruption, Inversion, invert
from engine.rays import waves
from engine.waveform import invert_trace

__all__ = [
    "Corruption",
    "Data",
    "Earth",
    "Inversion",
    "Log",
    "Model",
    "amplitude",
    "cell",
    "enumeration",
    "forward",
    "invert",
    "invert_trace",
    "on_wall",
    "read",
    "simplex_walls",
    "trace",
    "twin",
    "waves",
    "write",
]
