"""The Genericity tab: where τ is, which wall is next, and what breaks on crossing it."""

from collections.abc import Callable

from explorer.explore.response import ResponsePicture
from explorer.explore.simplex import SimplexPicture
from explorer.explore.status import status_line
from explorer.frame.layout import Layout
from explorer.frame.view import Controls, Words
from explorer.genericity import polynomial, precision, twins, walking
from explorer.genericity.curve import CurvePicture
from explorer.genericity.map import MapPicture
from explorer.genericity.matrix import MatrixView
from explorer.genericity.range import RangePicture
from explorer.genericity.sweep import SweepPicture
from explorer.genericity.twin_wall import TwinWallPicture


def _walls() -> Layout:
    return Layout(
        ["status status", "walk walk", "simplex sweep", "response sweep"],
        columns="3fr 2fr",
        rows="auto auto 11fr 9fr",
        status=status_line(),
        walk=Controls(walking.buttons, style="strip"),
        simplex=SimplexPicture(),
        sweep=SweepPicture(),
        response=ResponsePicture(),
    )


def _matrix() -> Layout:
    return Layout(
        ["status", "matrix", "response"],
        columns="1fr",
        rows="auto fit-content(64%) 1fr",
        status=status_line(),
        matrix=MatrixView(),
        response=ResponsePicture(),
    )


def _precision() -> Layout:
    return Layout(
        ["controls controls", "map area", "map share"],
        columns="3fr 2fr",
        rows="auto auto 1fr",
        controls=Controls(precision.controls, style="strip"),
        map=MapPicture(),
        area=precision.AreaView(),
        share=precision.SharePicture(),
    )


def _zeros() -> Layout:
    return Layout(
        ["status status", "polynomial polynomial", "curve response"],
        columns="1fr 1fr",
        rows="auto fit-content(40%) 1fr",
        status=status_line(),
        polynomial=polynomial.PolynomialView(),
        curve=CurvePicture(),
        response=ResponsePicture(),
    )


def _twins() -> Layout:
    return Layout(
        ["controls controls", "story story", "earths wall", "record range"],
        columns="3fr 2fr",
        rows="auto auto 1fr 1fr",
        controls=Controls(twins.buttons, style="strip"),
        story=Words(twins.story, style="status"),
        earths=twins.EarthsPicture(),
        record=twins.RecordPicture(),
        wall=TwinWallPicture(),
        range=RangePicture(),
    )


BUILDERS: dict[str, Callable[[], Layout]] = {
    "genericity": _walls,
    "genericity/matrix": _matrix,
    "genericity/precision": _precision,
    "genericity/zeros": _zeros,
    "genericity/twins": _twins,
}
