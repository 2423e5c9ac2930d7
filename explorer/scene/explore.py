"""The Explore tab's part of the scene."""

import param

from explorer.scene.fields import Field, flag, integer, many
from explorer.scene.model import MOST_LAYERS

PAGES = {"explore": "Explore"}


class ExplorePart(param.Parameterized):
    """How the linked pictures are drawn."""

    log_amplitude = Field(False, flag)
    show_reflectivity = Field(False, flag)
    #: The layers along the lattice picture's two axes.
    lattice_axes = Field((2, 1), many(integer(1, MOST_LAYERS), 2, 2))
    #: The three layers that trade time in the simplex.
    section_layers = Field((1, 2, 3), many(integer(1, MOST_LAYERS), 3, 3))
    #: Which scattering sequence of the selected arrival is shown, from 1. There can be 10^100 and more.
    path_number = Field(1, integer(1, 10**4000))
