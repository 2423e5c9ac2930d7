import pickle
from fractions import Fraction

import numpy as np
import pytest

from engine import cell, on_wall
from tests import reference
from tests.reference import PAPER


def psi(tau):
    return reference.lattice_set([Fraction(time) for time in tau])


def test_the_papers_cell():
    found = cell(PAPER.tau)
    corners = [(2 / 13, 1 / 13, 10 / 13), (1 / 6, 5 / 66, 25 / 33), (1 / 6, 1 / 12, 3 / 4)]
    np.testing.assert_allclose(sorted(found.vertices.round(14).tolist()), corners)
    bands = [(0.30491, 0.334405), (0.151957, 0.1639855), (1.4874, 1.52455)]
    np.testing.assert_allclose([found.interval(n) for n in (1, 2, 3)], bands)


@pytest.mark.parametrize("layers", range(2, 11))
def test_a_cell_is_where_psi_stays_the_same(layers):
    rng = np.random.default_rng(layers)
    tau = rng.uniform(0.3 if layers < 8 else 0.6, 1, layers + 1)
    found, order = cell(tau), psi(tau)
    widths = np.array([1, *(min(np.diff(found.interval(n))[0], 0.3) for n in range(1, layers + 1))])
    answers = []
    for size in np.geomspace(0.003, 1, 24):
        other = np.abs(tau + size * widths * rng.normal(size=layers + 1))
        answers.append(found.contains(other))
        assert answers[-1] == (psi(other) == order)
    assert set(answers) == {True, False}
    for n in range(1, layers + 1):
        for end, inward in zip(found.interval(n), (1e-11, -1e-11), strict=True):
            if 0 < end < np.inf:
                assert psi([*tau[:n], end + inward, *tau[n + 1 :]]) == order
                assert psi([*tau[:n], end - inward, *tau[n + 1 :]]) != order


def test_a_name_belongs_to_the_cell_and_never_changes():
    assert cell(PAPER.tau).name == cell([5, 3.2, 1.52455, 15.1]).name == "E5C4-YLEQ"
    assert cell([1, 0.327971, 0.152455, 1.53]).name != "E5C4-YLEQ"


def test_on_a_wall_the_two_vectors_are_named():
    with pytest.raises(ValueError, match=r"\(1,\s?3,\s?0,\s?0\)") as refusal:
        cell([1, 0.1, 0.2, 0.37])
    assert "(1,1,1,0)" in str(refusal.value).replace(" ", "")


@pytest.mark.parametrize("layers", [1, 2, 3, 4])
def test_cells_are_equal_just_when_their_orders_are(layers):
    taus = np.random.default_rng(layers).uniform(0.5, 1, (60, layers + 1))
    pairs = {(cell(tau), tuple(psi(tau))) for tau in taus}
    assert len(pairs) == len({found for found, _ in pairs}) == len({order for _, order in pairs}) < len(taus)
    assert cell(taus[0]) == cell(7 * taus[0]) != cell([*taus[0], 0.77])
    assert cell(taus[0]) != "a cell"
    assert pickle.loads(pickle.dumps(cell(taus[0]))) == cell(taus[0])


@pytest.mark.parametrize("layers", range(1, 8))
def test_the_inequalities_hold_just_in_the_cell(layers):
    rng = np.random.default_rng(layers)
    tau = rng.uniform(0.4, 1, layers + 1)
    h, order = cell(tau).inequalities, psi(tau)
    assert h.dtype.kind == "i"
    assert len(np.unique(h, axis=0)) == len(h)
    assert (h.min(axis=1) >= 0).sum() == layers
    for size in np.geomspace(1e-5, 1, 30):
        other = np.abs(tau + size * rng.normal(size=layers + 1) / 4) + 0.1 * size
        assert (h @ other > 0).all() == (psi(other) == order)


def test_on_wall_agrees_with_exact_ties():
    answers = set()
    for steps in np.random.default_rng(0).integers(3, 20, (80, 4)).tolist():
        times = [np.dot(k, steps) for k in reference.lattice_set(steps)]
        answers.add(tied := len(set(times)) < len(times))
        assert on_wall(np.array(steps) / 10) is tied
    assert answers == {True, False}


def test_a_model_stands_for_its_travel_times_and_a_cell_makes_a_table():
    assert cell(PAPER) == cell(PAPER.tau)
    assert not on_wall(PAPER)
    table = {"h0": [0, 0, 0, 0], "h1": [-2, 0, 1, 3], "h2": [1, 1, 0, -1]}
    assert {name: h.tolist() for name, h in cell([1, 0.4, 0.9]).to_dict().items()} == table


def test_a_cell_says_what_it_is():
    assert repr(cell(PAPER.tau)) == "<Cell E5C4-YLEQ: 3 layers, 38 arrivals>"
    assert "<td>0.30491</td><td>0.334405</td>" in cell(PAPER.tau)._repr_html_()
