import numpy as np
import pytest

from engine import amplitude
from tests import reference
from tests.reference import PAPER


@pytest.mark.parametrize("kind", [list, np.array, lambda k: np.array(k, float)])
def test_many_k_give_the_papers_sum_for_each(kind):
    k = reference.lattice_set(PAPER.tau)
    exact = [float(reference.papers_amplitude(reference.fractions(PAPER.R), row)) for row in k]
    assert amplitude(PAPER.R, kind(k)) == pytest.approx(exact, rel=1e-12)


def test_no_k_and_very_high_orders():
    assert amplitude(PAPER.R, np.empty((0, 4), int)).shape == (0,)
    assert amplitude([0.999, 0.999], [[1, 5000], [1, 1]])[0] == pytest.approx(-(1 - 0.999**2) * 0.999**9999)


@pytest.mark.parametrize(
    "bad", [[1, 0, 1, 0], [2, 1, 1, 1], [1, -1, 0, 0], [1, 1.5, 0, 0], [1, np.nan, 0, 0]]
)
@pytest.mark.parametrize("kind", [list, np.array])
def test_a_bad_row_is_named(bad, kind):
    with pytest.raises(ValueError, match="in row 1"):
        amplitude(PAPER.R, kind([[1, 1, 0, 0], bad]))
