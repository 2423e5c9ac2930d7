"""One arrival looked at closely: its polynomial in R, and the scattering sequences that make it up."""

from engine.rays.polynomial import Curve, Factor, curve, factored
from engine.rays.sequences import Scattering, count_paths, interface_depths, ray, scattering, tree_edges

__all__ = [
    "Curve",
    "Factor",
    "Scattering",
    "count_paths",
    "curve",
    "factored",
    "interface_depths",
    "ray",
    "scattering",
    "tree_edges",
]
