import pickle

import numpy as np
import pandas as pd
import pytest

from engine import Data, Model, enumeration, forward, invert
from tests.reference import PAPER


class Labelled:
    """Like an xarray: its entries are arrays of no dimension, and it converts as a whole."""

    def __init__(self, values):
        self.values = np.array(values)

    def __array__(self, dtype=None, copy=None):
        return self.values

    def __iter__(self):
        return map(Labelled, self.values)


def test_masked_rows_are_dropped_and_a_model_refuses_them():
    sigma, alpha = np.ma.masked_invalid([1, np.nan, 3, 4]), np.ma.masked_equal([0.1, 0.2, -999, 0.4], -999)
    assert Data(sigma, alpha) == Data([1, 4], [0.1, 0.4])
    assert type(Data(np.ma.array([1.0]), np.ma.array([0.5])).sigma) is np.ndarray
    with pytest.raises(ValueError, match=r"tau\[1\] is masked"):
        Model(sigma, [0.1] * 4)


def test_a_repeated_row_is_mentioned_in_the_result():
    data = forward(PAPER)
    doubled = pickle.loads(pickle.dumps(Data([*data.sigma, data.sigma[-1]], [*data.alpha, data.alpha[-1]])))
    assert "repeat" in invert(doubled).reason
    assert "repeat" not in invert(data).reason


def test_tables_go_in_and_come_out():
    data = forward(PAPER)
    frame = pd.DataFrame(data.to_dict())[::-1]
    assert Data(frame.sigma, frame.alpha) == Data(Labelled(data.sigma), Labelled(data.alpha)) == data
    points = pd.DataFrame(enumeration(PAPER).to_dict())
    assert points[["k0", "k1", "k2", "k3"]].to_numpy() @ PAPER.tau == pytest.approx(data.sigma)


def test_results_show_briefly():
    for result in (forward(PAPER), enumeration(PAPER)):
        assert "38 arrivals" in repr(result)[:60]
        assert result._repr_html_().count("<tr>") < 20


def test_a_free_surface_feeds_the_response_back():
    model, size = Model([2, 3, 1], [0.3, -0.4, 0.5]), 21
    plain, free = (forward(model, size - 1, free_surface=flag) for flag in (False, True))
    g, d = (np.bincount(data.sigma.astype(int), data.alpha, size) for data in (plain, free))
    assert d == pytest.approx(g + np.convolve(g, d)[:size])
    with pytest.raises(ValueError, match="free_surface is 'no'"):
        forward(model, free_surface="no")
