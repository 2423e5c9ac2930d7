from collections import defaultdict
from fractions import Fraction

import numpy as np
import pytest

from engine import Model, forward, waves
from engine.core import Lattice, grow
from engine.earth import Geometry, record
from engine.rays import arrival_paths, propagation, strongest_legs
from tests import reference

SMALL = Model([0.4, 0.44, 0.51, 0.64], [0.5, -0.6, 0.6, 0.5])
MODELS = [
    SMALL,
    reference.PAPER,
    Model([1, 0.1, 0.2, 0.3], reference.PAPER.R),
    Model([0, 1, 1, 1], reference.PAPER.R),
    Model([1, 0.3, 0.7, 0.9], [0.3, 0, 0.5, 0.2]),
    Model([1, 1, 0.7, 0.3], [0.5, 0.6, 0.4, 0.33482142857142866]),
    Model([1e-200, 3e-201, 7e-200], [0.9, -0.9, 0.5]),
]
GEOMETRIES = [Geometry(on_top, free) for on_top in (False, True) for free in (False, True)]


def test_the_number_of_legs():
    assert (len(waves(SMALL)), len(waves(reference.PAPER))) == (73, 485)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("length", [None, 0.0, 0.7, 1.5])
def test_the_legs_that_reach_the_receiver_are_the_data(model, length):
    t_max = None if length is None else length * model.tau.sum()
    legs, data = waves(model, t_max), forward(model, t_max)
    end = legs.start + model.tau[0] / 2
    back = (
        (legs.layer == 0)
        & ~legs.down
        & (end <= (1 if length is None else length) * model.tau.sum() * 1.0000001)
    )
    assert end[back] == pytest.approx(data.sigma, rel=1e-13, abs=0)
    assert legs.amplitude[back] == pytest.approx(data.alpha, abs=1e-14)


@pytest.mark.parametrize("model", MODELS)
def test_energy_is_conserved_at_every_instant(model):
    legs = waves(model)
    end, energy = legs.start + np.append(model.tau, np.inf)[legs.layer] / 2, legs.amplitude**2
    leaving = ~legs.down & (legs.layer == 0)
    for now in np.random.default_rng(0).uniform(0, model.tau.sum(), 40):
        flying = energy[(legs.start <= now) & (now < end)].sum()
        assert flying + (energy * leaving)[end <= now].sum() == pytest.approx(1, abs=1e-13)


def test_legs_merge_as_they_do_in_exact_arithmetic():
    tau, end = reference.fractions([0.3, 0.1, 0.2, 0.7]), Fraction(4)
    found, waiting = set(), [(0, True, Fraction(0))]
    while waiting:
        layer, down, start = leg = waiting.pop()
        if leg not in found and start < end:
            found.add(leg)
            if 0 <= (n := layer - (not down)) < len(tau):
                waiting += [(n, False, start + tau[layer] / 2), (n + 1, True, start + tau[layer] / 2)]
    assert len(waves(Model([0.3, 0.1, 0.2, 0.7], reference.PAPER.R), 4)) == len(found)


@pytest.mark.parametrize("tau", [[1, 0.327971, 0.152455, 1.51957], [0.1, 0.2, 0.1, 0.3], [0, 0.3, 0.3, 0.6]])
def test_narrow_generations_give_the_same_legs_with_arrays_and_without(tau, monkeypatch):
    model = Model(tau, [0.5, -0.5, 0, 0.5])
    without = waves(model, 3)
    monkeypatch.setattr(propagation, "_NARROW", 0)
    for name, column in waves(model, 3).to_dict().items():
        np.testing.assert_allclose(getattr(without, name), column, rtol=1e-13)


def test_too_many_legs_are_refused():
    with pytest.raises(ValueError, match="more than 1,000,000 legs"):
        waves(reference.shared_model(20))
    with pytest.raises(ValueError, match=r"cross layer 1 .* 20,000 times"):
        waves(Model([1, 1e-9, 1], [0.1, 0.2, 0.3]))
    with pytest.raises(ValueError, match="t_max"):
        waves(SMALL, -1)


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_drawn_legs_make_the_record_of_each_geometry(geometry):
    legs, data = strongest_legs(SMALL, geometry, 2.5), record(SMALL, geometry, 2.5)
    back, later = legs.recorded & (legs.end <= 2.5), data.sigma > 0
    assert legs.complete
    assert legs.end[back] == pytest.approx(data.sigma[later])
    assert legs.amplitude[back] == pytest.approx(data.alpha[later])
    assert legs.end_depth[back] == pytest.approx(0)
    assert np.abs(legs.end_depth - legs.start_depth) == pytest.approx(legs.end - legs.start)
    assert legs.end[legs.layer == 4] == pytest.approx(2.5)


def test_pruned_legs_are_the_strongest_and_nearly_exact():
    rng = np.random.default_rng(1)
    model = Model(rng.uniform(0.3, 1, 10), rng.uniform(-0.6, 0.6, 10))
    t_max = model.tau.sum()
    whole, some = (strongest_legs(model, Geometry(), t_max, budget) for budget in (10**6, 500))
    exact = dict(zip(zip(whole.layer, whole.down, whole.start, strict=True), whole.amplitude, strict=True))
    truth = np.array([exact[leg] for leg in zip(some.layer, some.down, some.start, strict=True)])
    weakest = np.sort(np.abs(whole.amplitude))[-500]
    assert (whole.complete, some.complete, len(truth)) == (True, False, 500)
    assert np.abs(some.amplitude - truth).max() < weakest / 3
    assert np.abs(truth).min() > 0.7 * weakest
    gone = (some.layer == 10) | some.recorded
    held = [
        (truth**2)[(some.start <= now) & (gone | (now < some.end))].sum()
        for now in np.linspace(0, t_max, 999)
    ]
    assert some.energy == pytest.approx(np.mean(held), abs=2e-3)
    assert some.energy < 0.999


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_the_products_of_the_paths_add_up_to_each_arrival(geometry):
    stack, data = geometry.stack(SMALL), record(SMALL, geometry, 2.6)
    vectors = Lattice(grow(stack.tau, 2.6)).points()[1][int(stack.free) :]
    sums = defaultdict(float)
    for k in vectors:
        paths = arrival_paths(SMALL, geometry, k, 1000)
        assert sum(path.product for path in paths.shown) == pytest.approx(paths.total)
        assert len({(*path.depth,) for path in paths.shown}) == paths.count
        sums[round(paths.shown[0].time[-1], 9)] += paths.total
    assert sums == pytest.approx(dict(zip(data.sigma.round(9), data.alpha, strict=True)))


def test_the_paths_shown_are_the_strongest():
    model, k = Model([1, 1, 1, 1], [0.3, -0.9, 0.5, 0.2]), (1, 3, 3, 2)
    everything, few = (arrival_paths(model, Geometry(), k, most) for most in (1000, 5))
    sizes = sorted((abs(path.product) for path in everything.shown), reverse=True)
    assert [abs(path.product) for path in few.shown] == pytest.approx(sizes[:5])
    assert few.rest == pytest.approx(sum(path.product for path in everything.shown[5:]))
