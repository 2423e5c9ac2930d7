"""The Explore tab: the impulse response, its rays, the lattice and the simplex, all linked."""

from collections.abc import Callable

from explorer.explore.lattice import LatticePicture
from explorer.explore.rays import RaysPicture
from explorer.explore.response import ResponsePicture
from explorer.explore.simplex import SimplexPicture
from explorer.explore.status import status_line
from explorer.frame.layout import Layout


def _explore() -> Layout:
    return Layout(
        ["status status status", "response response rays", "lattice simplex simplex"],
        columns="10fr 3fr 7fr",
        rows="auto 8fr 9fr",
        focuses=True,
        status=status_line(),
        response=ResponsePicture(),
        rays=RaysPicture(),
        lattice=LatticePicture(),
        simplex=SimplexPicture(),
    )


BUILDERS: dict[str, Callable[[], Layout]] = {"explore": _explore}
