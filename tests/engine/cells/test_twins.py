from fractions import Fraction

import numpy as np
import pytest

from engine import Model, enumeration, forward, on_wall, twin
from engine.cells import find_twin, range_point
from engine.core import TooLargeError
from tests import reference
from tests.reference import PAPER
from tests.trial import draw_model


def assert_same_data(model, deeper):
    mine, theirs = forward(model), forward(deeper)
    assert deeper.layers == model.layers + 1
    np.testing.assert_allclose([theirs.sigma, theirs.alpha], [mine.sigma, mine.alpha], rtol=1e-12)


@pytest.mark.parametrize(
    ("model", "tau", "R"),
    [
        (Model([1, 1, 0.7], [0.5, 0.6, 0.4]), 0.3, 0.33482142857142866),
        (PAPER, 0.00498, -7.1111e-8),
        (Model([1, 1], [0.3, 0.5**0.5]), 1, 0.3),
    ],
)
def test_worked_twins(model, tau, R):
    deeper = twin(model)
    assert (deeper.tau[-1], deeper.R[-1]) == pytest.approx((tau, R), rel=2e-5)
    assert_same_data(model, deeper)


@pytest.mark.parametrize("digits", [1, 2, 16])
@pytest.mark.parametrize("layers", range(1, 9))
def test_random_models_have_twins_and_each_twin_is_on_a_wall(layers, digits):
    rng = np.random.default_rng([layers, digits])
    for _ in range(6):
        model = Model(rng.uniform(0.3, 1, layers + 1).round(digits), rng.uniform(-0.45, 0.45, layers + 1))
        deeper = twin(model)
        assert_same_data(model, deeper)
        assert on_wall(deeper.tau)
        assert not enumeration(deeper).generic


@pytest.mark.parametrize("R", [[0.5, 0.6, 0.4], [0, 0.6, 0.4], [0.5, 0, 0.4], [0.5, 0.6, 0]])
def test_following_every_wave_in_fractions_gives_the_twin_nothing_more(R):
    found = find_twin(Model([1, 1, 0.75], R))
    tau, exact = ([*map(Fraction, values.tolist())] for values in (found.model.tau, found.model.R))
    mine = reference.data_by_paths(tau[:-1], exact[:-1], sum(tau))
    theirs = reference.data_by_paths(tau, exact, sum(tau))
    assert mine[-1] == (sum(tau), pytest.approx(found.amplitude))
    assert found.k @ found.model.tau == sum(tau)
    assert [term for term in theirs if abs(term[1]) > 1e-15] == mine[:-1]


def test_why_there_is_no_twin():
    with pytest.raises(ValueError, match="≥ 1"):
        twin(Model([1, 1], [0.5, 0.9]))
    with pytest.raises(ValueError, match="nothing arrives"):
        twin(Model([1, 1, 0.3], [0, 0.9, 0]))
    with pytest.raises(ValueError, match="too weak"):
        twin(Model([1, 0.001, 0.7005], [0.1, 0.1, 0.1]))
    with pytest.raises(TooLargeError):
        find_twin(reference.shared_model(16), 1000)


def test_records_with_four_arrivals_lie_in_the_range():
    rng, seen = np.random.default_rng(0), set()
    for layers in [2, 3] * 150:
        if (point := range_point(forward(draw_model(rng, layers)))) is not None:
            seen.add(layers)
            x, y = point
            assert (
                (x > 0.5 and y > (1 + x) / 2) if layers == 3 else (1 / 3 < x < 0.5 and np.isclose(y, 2 * x))
            )
    assert seen == {2, 3}
