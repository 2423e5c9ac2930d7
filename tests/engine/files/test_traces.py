"""Traces from tables and SEG-Y. ObsPy is the second reader and writer."""

import random
import struct
import sys
import warnings

import numpy as np
import pytest

import engine
from engine.earth import Wavelet
from engine.files import SampledTrace, read_trace

with warnings.catch_warnings(action="ignore"):
    from obspy.io.segy import segy

VALUES = np.random.default_rng(0).integers(-3000, 3000, (3, 40))


def written_by_obspy(path, encoding=1, dtype="float32", endian=">", **header):
    file = segy.SEGYFile()
    file.textual_file_header, file.textual_header_encoding = b"C 1 SOME SURVEY".ljust(3200), "EBCDIC"
    file.binary_file_header = segy.SEGYBinaryFileHeader()
    file.binary_file_header.sample_interval_in_microseconds = 4000
    for samples in VALUES:
        file.traces.append(trace := segy.SEGYTrace())
        trace.data = samples.astype(dtype)
        for name, value in header.items():
            setattr(trace.header, name, value)
    with warnings.catch_warnings(action="ignore"):
        file.write(str(path), data_encoding=encoding, endian=endian)
    return path


@pytest.mark.parametrize("endian", "><")
@pytest.mark.parametrize(("encoding", "dtype"), [(1, "float32"), (2, "int32"), (3, "int16"), (5, "float32")])
def test_each_sample_format_in_either_byte_order(tmp_path, encoding, dtype, endian):
    delay = {"delay_recording_time": 2500, "scalar_to_be_applied_to_times": -10}
    found = engine.read(written_by_obspy(tmp_path / "t", encoding, dtype, endian, **delay), trace=2)
    assert (found.samples.tolist(), found.dt, found.t0) == (VALUES[1].tolist(), 0.004, 0.25)
    assert (found.wavelet, found.polarity) == (None, None)


@pytest.mark.skipif(sys.platform == "win32", reason="the file would be written in full")
def test_one_trace_is_read_from_a_huge_file(tmp_path):
    path, size = written_by_obspy(tmp_path / "t"), 240 + 4 * 40
    last, count = path.read_bytes()[-size:], 12_000_000
    with path.open("r+b") as file:  # 4.8 GB, nearly all of it a hole
        file.seek(3600 + size * (count - 1))
        file.write(last)
    try:
        assert engine.read(path, trace=count).samples.tolist() == VALUES[-1].tolist()
        with pytest.raises(ValueError, match="traces are 1 to 12,000,000"):
            engine.read(path, trace=0)
    finally:
        path.unlink()


@pytest.mark.parametrize(
    "options",
    [
        {"wavelet": "ormsby", "frequencies": (5, 10, 50.5, 70), "phase": -30, "polarity": "seg"},
        {"frequencies": 31.25, "free_surface": True, "receiver_on_top": True},
    ],
)
def test_our_own_file_tells_how_it_was_recorded(tmp_path, options):
    made = engine.trace(engine.Model([0.1, 0.1], [0.3, 0.2]), 0.002, **options)
    engine.write(made, tmp_path / "t.sgy")
    found, stated = engine.read(tmp_path / "t.sgy"), made.acquisition
    assert (found.wavelet, found.polarity, found.geometry) == (
        stated.wavelet,
        stated.polarity,
        stated.geometry,
    )
    np.testing.assert_allclose(found.samples, made.full, atol=1e-7)


@pytest.mark.parametrize(("polarity", "code"), [("paper", 1), ("seg", 2)])
def test_obspy_reads_the_longest_file_of_revision_1(tmp_path, polarity, code):
    samples = np.random.default_rng(0).normal(size=32_767).astype("float32")
    engine.write(SampledTrace(samples, 0.0005, 0.25, Wavelet("ricker", 30), polarity), tmp_path / "t.sgy")
    with (tmp_path / "t.sgy").open("rb") as raw:
        file = segy.SEGYFile(raw)
    header, (trace,) = file.binary_file_header, file.traces
    assert (header.seg_y_format_revision_number, header.number_of_samples_per_data_trace) == (0x100, 32_767)
    assert (header.impulse_signal_polarity, header.trace_sorting_code, header.ensemble_fold) == (code, 4, 1)
    assert (trace.header.sample_interval_in_ms_for_this_trace, trace.header.delay_recording_time) == (
        500,
        250,
    )
    np.testing.assert_array_equal(trace.data, samples)


@pytest.mark.parametrize("count", [32_768, 65_535, 70_000])
def test_a_longer_trace_is_revision_2(tmp_path, count):
    samples, path = np.random.default_rng(0).normal(size=count).astype("float32"), tmp_path / "t.sgy"
    engine.write(SampledTrace(samples, 0.0005), path)
    content = path.read_bytes()
    assert (content[3500:3502], content[3040:3056].decode("cp037")) == (b"\2\0", "C39 SEG-Y_REV2.0")
    assert struct.unpack_from(">id", content, 3268) == (count, 500)
    assert struct.unpack_from(">I", content, 3296) == (0x01020304,)
    assert struct.unpack_from(">QQ", content, 3512) == (1, 3600)
    np.testing.assert_array_equal(np.frombuffer(content, ">f4", offset=3840), samples)
    np.testing.assert_array_equal(engine.read(path).samples, samples)
    if count <= 65_535:  # ObsPy does not know the extended count
        with path.open("rb") as raw:
            np.testing.assert_array_equal(segy.SEGYFile(raw).traces[0].data, samples)


def test_a_damaged_file_is_read_or_refused(tmp_path):
    whole, rng = written_by_obspy(tmp_path / "t").read_bytes(), random.Random(0)
    refusals = []
    for _ in range(300):
        content = bytearray(whole[: rng.choice([len(whole)] * 4 + [rng.randrange(len(whole))])])
        for place in rng.choices(
            [*range(3212, 3228), *range(3268, 3280), *range(3500, 3508), *range(3708, 3720)], k=2
        ):
            content[place : place + 1] = bytes([rng.choice([0, 1, 2, 8, 128, 255])])
        try:
            with warnings.catch_warnings(action="error"):
                found = read_trace(bytes(content))
        except ValueError as error:
            refusals.append(str(error))
        else:
            assert found.dt > 0
    assert any("cut short" in words for words in refusals)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"time,amplitude\n0,1\n0.004,2\n0.008,1\n0.016,0\n0.020,1\n0.024,2\n", "0.016 follows 0.008"),
        (b"time,amplitude\n0,1\n", "too short"),
    ],
)
def test_a_table_that_is_no_trace_is_refused(content, words):
    with pytest.raises(ValueError, match=words):
        read_trace(content)


def test_times_that_were_rounded_in_print_are_even():
    rows = "".join(f"{1 + n / 300:.3f},{n % 7}\n" for n in range(301))
    found = read_trace(f"time,amplitude\n{rows}".encode())
    assert (found.t0, found.dt) == pytest.approx((1, 1 / 300))
