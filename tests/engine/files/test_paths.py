import inspect

import lasio
import numpy as np
import pandas as pd
import pytest

import engine
from engine import Earth, Log, Model, read, write
from tests.engine.files.synthetic import FORMATIONS, SAMPLES
from tests.engine.files.test_logs import AXIS, DENSITY, DT, SONIC, TIME, las, only

MODEL = Model([0.1 + 0.2, 1 / 3, 0.25], [0.3, -0.4, 1 / 7])
EARTH = Earth([100 / 3, 50, 0], [2000, 2500.1, 2000], [2000, 2400, 2100])
LOG = Log([10, 20, 31 + 1 / 3, 40], [2000, 2500.1, 3000, 2000], [2000, 2400, 2100, 2200])


@pytest.mark.parametrize("suffix", [".csv", ".TSV", ".txt", ".json", ".xlsx"])
@pytest.mark.parametrize("thing", [MODEL, EARTH, LOG, engine.forward(MODEL)], ids=lambda x: type(x).__name__)
def test_what_is_written_is_read_back_as_what_it_was(tmp_path, thing, suffix):
    write(thing, tmp_path / f"file{suffix}")
    again = read(str(tmp_path / f"file{suffix}"))
    assert type(again) is type(thing)
    # A workbook holds 16 digits.
    tolerance = 1e-15 * (suffix == ".xlsx")
    np.testing.assert_allclose(pd.DataFrame(again.to_dict()), pd.DataFrame(thing.to_dict()), rtol=tolerance)


@pytest.mark.parametrize("suffix", [".csv", ".json", ".xlsx", ".sgy"])
def test_written_traces_come_back_as_the_full_trace(tmp_path, suffix):
    traces = engine.trace(MODEL, 0.004, frequencies=30, noise=0.5)
    write(traces, tmp_path / f"file{suffix}")
    again = read(tmp_path / f"file{suffix}")
    assert again.dt == 0.004
    np.testing.assert_allclose(again.samples, traces.full, atol=1e-7)


def test_a_model_with_a_column_of_amplitudes_is_a_model(tmp_path):
    (tmp_path / "model.csv").write_text("twt,R,amplitude\n0.4,0.2,0.2\n0.31,-0.1,-0.096\n0.25,0.3,0.285")
    assert read(tmp_path / "model.csv") == Model([0.4, 0.31, 0.25], [0.2, -0.1, 0.3])


def test_a_log_as_las_is_read_by_lasio_too(tmp_path):
    write(LOG, tmp_path / "log.las")
    expected = np.column_stack([*LOG.to_dict().values()])
    np.testing.assert_array_equal(lasio.read(tmp_path / "log.las").data, expected)
    np.testing.assert_array_equal(pd.DataFrame(read(tmp_path / "log.las").to_dict()), expected)


def test_a_long_table_is_the_same_in_pieces(tmp_path):
    data = engine.Data(np.arange(120_001.0) ** 1.1, np.cos(np.arange(120_001)))
    write(data, tmp_path / "long.csv")
    write(data, tmp_path / "long.json")
    np.testing.assert_array_equal(
        np.loadtxt(tmp_path / "long.csv", delimiter=",", skiprows=1)[:, 1], data.alpha
    )
    np.testing.assert_array_equal(pd.read_json(tmp_path / "long.json", precise_float=True).sigma, data.sigma)


def test_from_a_log_to_a_trace():
    log = read(SAMPLES / "synthetic-well.las")
    assert any("µs/ft" in remark for remark in log.remarks)
    np.testing.assert_allclose(log.block(6).velocity, FORMATIONS[:, 1], rtol=0.01)
    # The strongest early echo is shale over limestone, 140 m down at 2,100 m/s.
    for model in (log.model(), log.block(6).model()):
        found = engine.trace(model, 0.001, 0.17)
        assert found.times[found.full.argmin()] == pytest.approx(2 * 140 / 2100, abs=0.002)
    assert max(len(repr(thing)) for thing in (log, log.earth, log.model())) < 200
    assert max(len(thing._repr_html_()) for thing in (log, log.earth)) < 3000


def test_doubts_are_warnings_that_name_the_argument(tmp_path):
    (tmp_path / "well").write_text(las(AXIS | {"DT.US/F :": DT / 0.3048} | DENSITY))
    with pytest.warns(UserWarning, match="µs/m.*sonic_unit="):
        read(tmp_path / "well")
    assert read(tmp_path / "well", sonic_unit="us/m").two_way_time == pytest.approx(TIME)
    (tmp_path / "well").write_text(las(AXIS | SONIC | {"<b>RHOB.G/CC : density": only(DT / 50, 5, 9)}))
    with pytest.warns(UserWarning, match="gardner_gaps=True"):
        assert "&lt;B&gt;" in read(tmp_path / "well")._repr_html_()


def test_rock_from_pandas_with_an_open_half_space():
    frame = pd.DataFrame(EARTH.to_dict(), index=[7, 8, 9]).replace(0.0, np.nan)
    assert Earth(**frame) == Earth(EARTH.thickness[:2], frame.velocity, frame.density) == EARTH
    assert Log(**pd.DataFrame(LOG.to_dict())).two_way_time == LOG.two_way_time


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: read("missing.las"), "missing.las: cannot read"),
        (lambda: read(SAMPLES / "model.csv", gardner=True), "no well log"),
        (lambda: read(SAMPLES / "synthetic-no-density.las"), "gardner=True"),
        (lambda: read(SAMPLES.parent / "lessons" / "1-echoes.txt"), "a lesson"),
        (lambda: write(MODEL, "model.las"), "for Model, use .csv"),
        (lambda: write("model.csv", MODEL), "first"),
        (lambda: Log([1, 3, 2], [1] * 3, [1] * 3), r"depth\[2\]"),
        (lambda: Log([1, 2, 3], [1, np.nan, 1], [1] * 3), r"velocity\[1\]"),
        (lambda: Earth([np.nan, 1, 1], [1] * 3, [1] * 3), r"thickness\[0\]"),
        (lambda: LOG.block(1.5), "1 to 500"),
    ],
)
def test_refusals(call, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ValueError, match=message):
        call()
    assert list(tmp_path.iterdir()) == []


def test_read_takes_every_choice():
    assert set(engine.files.Choices.__dataclass_fields__) < set(inspect.signature(read).parameters)
