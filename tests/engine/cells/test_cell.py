from fractions import Fraction

import numpy as np
import pytest

from engine import cell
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
