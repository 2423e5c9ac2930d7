"""The mathematics of Peter C. Gibson's "The purely singular 1-D acoustic reflection problem".

Only the names in `__all__` are public. The packages with an underscore serve the dashboard, and may change.
"""

from engine._cells.cell import cell
from engine._core.data import Data
from engine._core.factors import amplitude
from engine._core.model import Model
from engine._core.response import enumeration, forward
from engine._earth.traces import trace
from engine._inverse.corruption import Corruption
from engine._inverse.methods import invert
from engine._inverse.result import Inversion

__all__ = [
    "Corruption",
    "Data",
    "Inversion",
    "Model",
    "amplitude",
    "cell",
    "enumeration",
    "forward",
    "invert",
    "trace",
]
