from itertools import combinations, pairwise

import numpy as np
import pytest

from engine import Model
from engine.earth import Log, block
from engine.earth.layers import Earth, earth_of

EARTH = Earth([240, 310, 187, 150], [1500, 2150, 3900, 2700], [1030, 2050, 2480, 2260])


def misfit(log, cuts):
    weight, value = log.earth.times, np.log(log.velocity * log.density)
    return sum(
        weight[a:b] @ (value[a:b] - np.average(value[a:b], weights=weight[a:b])) ** 2
        for a, b in pairwise(cuts)
    )


def random_log(rng, samples):
    return Log(rng.uniform(0.5, 2, samples).cumsum(), *rng.uniform(2000, 3000, (2, samples)))


def test_an_earth_for_any_model_gives_it_back():
    rng = np.random.default_rng(3)
    for layers in (1, 2, 9, 24):
        model = Model(rng.uniform(0.1, 1, layers + 1), rng.uniform(-0.9, 0.9, layers + 1))
        for held in (None, EARTH):
            back = earth_of(model, held).model()
            np.testing.assert_allclose([back.tau, back.R], [model.tau, model.R], atol=1e-14)


def test_depth_at_a_time():
    times = np.array([-0.1, 0.16, 0.32 + 100 / 2150, EARTH.times[:-1].sum() + 1])
    np.testing.assert_allclose(EARTH.depth_at(times), [-75, 120, 290, 737 + 1350])


def test_what_is_held_when_tau_or_r_moves():
    model = EARTH.model()
    assert earth_of(model, EARTH) is EARTH
    slower = earth_of(Model(model.tau * [1, 2, 1], model.R), EARTH)
    np.testing.assert_allclose([slower.thickness, slower.velocity], [[240, 620, 187, 150], EARTH.velocity])
    other = earth_of(Model(model.tau, model.R * [1, 0, 1]), EARTH)
    assert np.array_equal(other.density, EARTH.density)
    np.testing.assert_allclose(other.velocity[:3], [1500, 2150, 2150 * 2050 / 2480])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (([1, 0, 1], [1, 1, 1], [1, 1, 1]), r"thickness\[1\]"),
        (([1, 1, 1], [1, 1, -1], [1, 1, 1]), r"velocity\[2\]"),
        (([1, 1], [1, 1], [1, 1]), "at least 3 rows"),
    ],
)
def test_bad_earths_are_named(rows, message):
    with pytest.raises(ValueError, match=message):
        Earth(*rows)


@pytest.mark.parametrize("least", [0, 2.5])
def test_blocking_finds_what_trying_every_cut_finds(least):
    for seed in range(5):
        log = random_log(np.random.default_rng(seed), 14)
        options = [(0, *inner, 14) for inner in combinations(range(1, 14), 3)]
        best = min(
            (cuts for cuts in options if np.diff(log.edges[list(cuts)]).min() >= least),
            key=lambda cuts, log=log: misfit(log, cuts),
        )
        blocks = block(log, 2, least)
        np.testing.assert_allclose(blocks.earth.thickness, np.diff(log.edges[list(best)]))
        assert blocks.explained == pytest.approx(1 - misfit(log, best) / misfit(log, (0, 14)))


def test_a_long_noisy_log_gives_its_beds_to_the_sample_and_keeps_time_and_mass():
    rng = np.random.default_rng(4)
    samples = np.array([3001, 7013, 517, 4999, 9470])
    velocity = np.repeat([2000.0, 3000, 2200, 4000, 3100], samples) * rng.normal(1, 0.04, 25_000)
    log = Log(np.arange(25_000) * 0.1, velocity, rng.normal(2300, 20, 25_000))
    earth = block(log, 3, 5).earth
    np.testing.assert_allclose(earth.thickness.cumsum()[:-1], samples.cumsum()[:-1] * 0.1 - 0.05)
    assert earth.times.sum() == pytest.approx(2 * np.trapezoid(1 / velocity, log.depth), rel=1e-12)
    assert earth.thickness @ earth.density == pytest.approx(np.trapezoid(log.density, log.depth), rel=1e-12)


def test_the_least_thickness_holds_when_it_only_just_fits():
    log = random_log(np.random.default_rng(5), 5000)
    least = (log.depth[-1] - log.depth[0]) / 12 - 2
    assert block(log, 10, least).earth.thickness.min() >= least
    with pytest.raises(ValueError, match="do not fit"):
        block(log, 10, least + 3)
    with pytest.raises(ValueError, match="1 to 500"):
        block(log, 0)
