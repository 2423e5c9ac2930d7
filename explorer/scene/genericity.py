"""The Genericity tab's part of the scene."""

import param

from explorer.scene.fields import Field, choice, flag, integer, number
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

    sweep_layer = Field(1, integer(1, MOST_LAYERS))
    colouring = Field("generic", choice(COLOURINGS))
    timing_precision = Field(0.005, number(0, LONGEST))
    #: The number of the first column of A_ψ on show.
    first_column = Field(1, integer(1, 10**9))
    #: The n of the Rₙ against which the selected amplitude is drawn.
    curve_interface = Field(1, integer(0, MOST_LAYERS))
    amplitude_precision = Field(0.001, number(0, 1))
    show_twin = Field(False, flag)
