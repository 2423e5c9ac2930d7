import numpy as np
import pytest

from engine import Model
from engine.core import html_table


class Labelled:
    """Like an xarray object, whose entries are not plain numbers."""

    def __init__(self, values):
        self.values = np.asarray(values)
        self.shape = self.values.shape

    def __array__(self, dtype=None, copy=None):
        return self.values

    def __iter__(self):
        return map(Labelled, self.values)


def test_a_small_model_reads_back_and_a_large_one_is_short():
    small = Model([1, 0.1 + 0.2], [0.3, -0.4])
    assert eval(repr(small)) == small
    large = Model(np.full(4000, 1 / 3), np.full(4000, -1 / 7))
    assert "3,999 layers" in repr(large)
    assert len(repr(large)) < 200
    assert len(large._repr_html_()) < 1500


def test_tables_escape_their_text_and_show_both_ends():
    html = html_table("<i>", {"x": np.arange(100), "<y>": ["<b>"] * 100}, {"x": "m"}, ["a < b"])
    assert all(part in html for part in ("&lt;i&gt;", "x (m)", "&lt;y&gt;", "<td>99</td>", "a &lt; b"))
    assert "<td>50</td>" not in html


def test_labelled_arrays_go_in_and_a_data_frame_comes_out():
    model = Model([1, 0.5], [0.3, -0.4])
    assert Model(Labelled([1, 0.5]), [Labelled(0.3), -0.4]) == model
    frame = pytest.importorskip("pandas").DataFrame(model.to_dict(), index=[7, 3])
    assert Model(**frame) == model
