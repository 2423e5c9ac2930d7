"""The Explore tab's part of the scene."""

import param

from explorer.scene.checks import integer, many
from explorer.scene.fields import Boolean, Integer, Tuple
from explorer.scene.model import MOST_LAYERS

PAGES = {"explore": "Explore"}


class ExplorePart(param.Parameterized):
    """How the linked pictures are drawn."""

    log_amplitude = Boolean(False, doc="Whether the stems show |α| on a log scale.")
    show_reflectivity = Boolean(False, doc="Whether each R is laid over its primary.")
    lattice_axes = Tuple(
        (2, 1), many(integer(1, MOST_LAYERS), 2, 2), doc="The layers along the lattice picture's two axes."
    )
    lattice_along_tau = Boolean(
        False, doc="Whether the lattice's shadows fall on the line along τ, and not on a level one."
    )
    section_layers = Tuple(
        (1, 2, 3), many(integer(1, MOST_LAYERS), 3, 3), doc="The three layers that trade time in the simplex."
    )
    # An arrival can have 10^100 paths and more.
    path_number = Integer(1, (1, 10**4000), doc="Which path of the selected arrival is shown, from 1.")
