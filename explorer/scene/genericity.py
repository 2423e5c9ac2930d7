"""The Genericity tab's part of the scene."""

import param

from explorer.scene.fields import Boolean, Integer, Number, Selector
from explorer.scene.model import LONGEST, MOST_LAYERS

PAGES = {
    "genericity": "Walls",
    "genericity/matrix": "Matrix",
    "genericity/precision": "Precision",
    "genericity/zeros": "Zeros in R",
    "genericity/twins": "Twins",
}
COLOURINGS = {"generic": "effectively generic", "arrivals": "number of arrivals", "gap": "smallest gap"}


class GenericityPart(param.Parameterized):
    """The sweep, the maps, the matrix, the R side and the twin."""

    sweep_layer = Integer(1, (1, MOST_LAYERS), doc="The n of the τₙ that the sweep moves.")
    colouring = Selector("generic", COLOURINGS, doc="What the map's colours show.")
    timing_precision = Number(0.005, (0, LONGEST), doc="The smallest gap that can be told, in seconds.")
    first_column = Integer(1, (1, 10**9), doc="The number of the first column of A_ψ on show.")
    curve_interface = Integer(
        1, (0, MOST_LAYERS), doc="The n of the Rₙ against which the selected amplitude is drawn."
    )
    amplitude_precision = Number(0.001, (0, 1), doc="The smallest amplitude that can be told from zero.")
    show_twin = Boolean(False, doc="Whether the twin is shown.")
