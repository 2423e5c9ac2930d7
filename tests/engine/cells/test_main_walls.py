import numpy as np
import pytest

from engine import cell, on_wall, simplex_walls
from engine.cells import Chart, main_walls, place
from tests import reference
from tests.trial import draw_model


@pytest.mark.parametrize("layers", [2, 3])
def test_each_simplex_wall_parts_two_cells_in_the_way_that_it_says(layers):
    walls = simplex_walls(layers, 5)
    assert len(walls) == len(walls.to_dict()["h1"]) == len(np.unique(walls.h, axis=0)) > 3
    np.testing.assert_allclose(place(walls.ends), walls.xy, atol=1e-14)
    for ends, h, swap in zip(walls.ends, walls.h, walls.swap, strict=True):
        tau = np.append(1, ends[0] + (ends[1] - ends[0]) / np.e)
        assert h @ tau == pytest.approx(0, abs=1e-14)
        one, other = (reference.lattice_set(tau + step * h) for step in (-1e-9, 1e-9))
        assert one != other
        assert (set(one) == set(other)) == swap


def test_no_wall_of_few_trips_is_missing():
    listed = {tuple(sign * h) for h in simplex_walls(3, 12).h for sign in (1, -1)}
    for tau in np.random.default_rng(0).uniform(0.3, 1, (30, 4)):
        found = cell(tau)
        touching = np.abs(found.inequalities[:, 1:] @ found.vertices.T) < 1e-12
        sides = [h for h in found.inequalities[touching.sum(axis=1) > 1] if h.min() < 0]
        assert {*map(tuple, sides)} <= listed


@pytest.mark.parametrize("arguments", [(4,), (1,), ("3",), (3, 0), (3, 301), (3, 2.5)])
def test_simplex_walls_names_a_bad_argument(arguments):
    with pytest.raises(ValueError, match="max_trips" if len(arguments) > 1 else "layers"):
        simplex_walls(*arguments)


@pytest.mark.parametrize("layers", [4, 5, 7, 16, 24])
@pytest.mark.parametrize("trading", [(1, 2, 3), (4, 2, 1)])
def test_a_section_has_main_walls_and_they_are_true_ones(layers, trading):
    chart = Chart.through(draw_model(np.random.default_rng(layers), layers).tau.tolist(), trading)
    walls = main_walls(chart, 40)
    assert 15 <= len(walls.ends) <= 40
    for tau, first, second in zip(
        chart.taus(chart.shares_at(walls.ends.mean(axis=1))), walls.first, walls.second, strict=True
    ):
        assert first @ tau == pytest.approx(second @ tau)
        assert first @ tau <= tau.sum() + 1e-12
        assert layers > 5 or on_wall(tau)
