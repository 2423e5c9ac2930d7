"""Logs as people have them. All hold the same three beds, whose values are worked out by hand."""

import re

import numpy as np
import pytest

from engine.files import Choices, NoDensityError, clean_log, kind_of, read_well
from tests.engine.files.test_tables import workbook

N = -999.25
DEPTH = np.arange(1000.0, 1081, 10)
DT, RHO = np.repeat([120.0, 80, 100], 3), np.repeat([2.1, 2.45, 2.3], 3)
VELOCITIES = [2540, 3810, 3048]
#: Twice 25 m at 120 µs/ft, 30 m at 80 and 25 m at 100.
TIME = 2e-6 * (25 * 120 + 30 * 80 + 25 * 100) / 0.3048
AXIS, SONIC, DENSITY = {"DEPT.M :": DEPTH}, {"DT.US/F :": DT}, {"RHOB.G/CC :": RHO}
ROCK = SONIC | DENSITY
HEAD = "~Version\nVERS. 3.0 :\nWRAP. NO :\nDLM . SPACE :\n~Well\nNULL. -999.25 :\nWELL. Made-up :\n"


def rows(curves, mark=" "):
    return "".join(mark.join(map(str, row)) + "\n" for row in zip(*curves.values(), strict=True))


def data_set(curves, name="", mark=" "):
    titles = (f"~{name}_Definition", f"~{name}_Data | {name}_Definition") if name else ("~Curve", "~A")
    return "\n".join([titles[0], *curves, titles[1], rows(curves, mark)])


def las(curves):
    return HEAD + data_set(curves)


def table(headings, *columns, mark=","):
    return f"{headings}\n{rows(dict(enumerate(columns)), mark)}"


def only(values, start, stop):
    return np.where((np.arange(9) >= start) & (np.arange(9) < stop), values, N)


def part(curves, start, stop):
    return {name: values[start:stop] for name, values in curves.items()}


def cleaned(text, **choices):
    content = text if isinstance(text, bytes) else text.encode()
    assert kind_of(content) == "log"
    log, remarks = clean_log(read_well(content), Choices(**choices))
    return log, " ".join(remarks)


def assert_beds(text, time=TIME, warns=False, **choices):
    log, remarks = cleaned(text, **choices)
    earth = log.block(1)
    assert (log.two_way_time, earth.times.sum()) == pytest.approx((time, time))
    np.testing.assert_allclose([earth.velocity, earth.density], [VELOCITIES, [2100, 2450, 2300]])
    assert ("Warning" in remarks) == warns, remarks
    return remarks


def short(value):
    if isinstance(value, bytes):  # a workbook holds the time at which it was written
        return "bytes"
    return " ".join(value)[:60] if isinstance(value, dict) else str(value)[:40]


def test_a_gap_in_density_keeps_the_sonic():
    fast = {"DT.US/F :": np.repeat([120, 60, 120], 3), "RHOB.G/CC :": np.repeat([2.1, N, 2.3], 3)}
    log, remarks = cleaned(las(AXIS | fast))
    assert log.two_way_time == pytest.approx(0.051181, abs=1e-6)
    assert log.density[3:6].tolist() == pytest.approx([2150, 2200, 2250])
    assert "1 gap in RHOB" in remarks
    log, _ = cleaned(las(AXIS | fast), gardner_gaps=True)
    assert log.density[2:7].tolist() == pytest.approx([2100, *[310 * 5080**0.25] * 3, 2300])


def test_a_gap_in_sonic_keeps_the_density():
    log, remarks = cleaned(las(AXIS | {"DT.US/F :": np.repeat([120, N, 100], 3)} | DENSITY))
    assert log.density[4] == 2450
    assert log.two_way_time == pytest.approx(2e-6 * (20 * 120 + 40 * 110 + 20 * 100) / 0.3048)
    assert "1 gap in DT" in remarks


def test_a_short_density_is_reported_and_gardner_fills_only_the_rest():
    text = las(AXIS | SONIC | {"RHOB.G/CC :": only(RHO, 5, 9)})
    log, remarks = cleaned(text)
    assert log.depth[0] == 1050
    assert "50 m of DT (5 samples, 62% of its length) are left out" in remarks
    log, _ = cleaned(text, gardner_gaps=True)
    assert log.two_way_time == pytest.approx(TIME)
    np.testing.assert_allclose(log.density, [*310 * log.velocity[:5] ** 0.25, *1000 * RHO[5:]])


def test_density_that_lacks_only_its_last_sample_costs_no_sonic():
    assert_beds(las(AXIS | SONIC | {"RHOB.G/CC :": only(RHO, 0, 8)}))


HALF = 1000 + (DEPTH - 1000) / 2


@pytest.mark.parametrize(
    ("axes", "time", "words"),
    [
        ({"MD.M :": DEPTH, "TVD.M :": HALF}, TIME / 2, "from TVD"),
        ({"DEPT.F :": DEPTH / 0.3048, "TVDKB.M :": HALF}, TIME / 2, "in place of the measured depth DEPT"),
        ({"DEPT.M :": DEPTH, "XX.M : True vertical depth": HALF}, TIME / 2, "from XX"),
        ({"DEPT.M :": DEPTH, "VD.M : Depth, true vertical": HALF}, TIME / 2, "from VD"),
        ({"TVD.M :": HALF, "MD.M :": DEPTH}, TIME / 2, "from TVD"),
        ({"MD.M :": DEPTH, "TVD.M :": np.where(DEPTH % 40, N, HALF)}, TIME / 2, "from TVD"),
        ({"MD.M :": DEPTH, "TVD.M :": only(HALF, 1, 7)}, TIME / 2, "from TVD"),
        ({"MD.M :": DEPTH, "TVDSS.M :": 1500 - HALF}, TIME / 2, "elevation"),
        ({"MD.M :": DEPTH, "TVDSS.M :": HALF - 2500}, TIME / 2, "from TVDSS"),
        ({"MD.M :": DEPTH, "TVD.M :": np.full(9, N), "ELEV.M :": np.full(9, 31)}, TIME, "from MD"),
        ({"TVDSS.M :": -DEPTH}, TIME, "elevation"),
        ({"TVDSS.M :": DEPTH}, TIME, "from TVDSS"),
        ({"TVDSS.M :": 1040 - DEPTH}, TIME, "elevation"),
        ({"TVDSS.M :": DEPTH - 1040}, TIME, "negative values"),
        ({"DEPT.M :": -DEPTH}, TIME, "elevation"),
        ({"ELEV.M :": 1500 - DEPTH}, TIME, "elevation"),
        ({"TVDSS.M : subsea elevation": 1500 - DEPTH}, TIME, "elevation"),
        ({"INDEX. :": np.arange(9), "DEPT.M :": DEPTH}, TIME, "from DEPT"),
        ({"N.M :": np.arange(1, 10), "GR.API :": DT, "DEPTH.M :": DEPTH}, TIME, "from DEPTH"),
        ({"INDEX.M :": DEPTH}, TIME, "from INDEX"),
        ({"TIME.S : clock": 60 * DEPTH, "DEPT.M :": DEPTH}, TIME, "from DEPT"),
        ({"TWT.MS :": 0.4 * DEPTH}, 0.032, "two-way"),
        ({"DEPT.MS :": 0.4 * DEPTH}, 0.032, "two-way or one-way"),
        ({"OWT.S :": 0.0002 * DEPTH}, 0.032, "one-way"),
        ({"TIME.MS : travel time (one way)": 0.2 * DEPTH}, 0.032, "as one-way"),
        ({"ETIM.MS : two-way time": 0.4 * DEPTH}, 0.032, "as two-way"),
    ],
    ids=short,
)
@pytest.mark.parametrize("order", [1, -1])
def test_the_vertical_axis_is_found(axes, time, words, order):
    curves = {name: values[::order] for name, values in (axes | ROCK).items()}
    first = next(iter(axes.values()))
    if order == -1 and len(axes) == 1 and (first.min() < 0 < first.max() or "DEPT.M :" in axes):
        # Only the order of the rows told which way is down, so now the user must.
        assert_beds(las(curves), time, axis_kind="depth" if first[0] < first[-1] else "elevation")
    else:
        assert words in assert_beds(las(curves), time)


@pytest.mark.parametrize(
    ("headings", "columns", "time"),
    [
        ("Depth (mbsf)", [DEPTH], TIME),
        ("Depth (ft KB)", [DEPTH / 0.3048], TIME),
        ("Depth (ft below KB)", [DEPTH / 0.3048], TIME),
        ("DepthFt", [DEPTH / 0.3048], TIME),
        ("Depth (m above sea level)", [2000 - DEPTH], TIME),
        ("Depth (m asl)", [2000 - DEPTH], TIME),
        ("Depth (m MD),Depth (m TVDSS)", [DEPTH, HALF], TIME / 2),
        ("Depth MD (m),Depth (TVD) [m]", [DEPTH, HALF], TIME / 2),
        ("DEPT (m),z_loc", [DEPTH, -HALF], TIME / 2),
    ],
)
def test_a_heading_may_name_the_datum(headings, columns, time):
    assert_beds(table(f"{headings},Slowness (s/km),rho (g/cc)", *columns, DT / 304.8, RHO), time)


def test_depths_that_are_all_negative_are_elevations_in_either_order():
    assert_beds(las({name: values[::-1] for name, values in ({"DEPT.M :": -DEPTH} | ROCK).items()}))


def test_a_curve_that_covers_other_depths_is_joined_or_offered():
    upper, lower = only(DT, 0, 5), only(DT, 5, 9)
    assert_beds(las(AXIS | {"DT1.US/F : sonic run 1": upper, "DT2.US/F : sonic run 2": lower} | DENSITY))
    assert "'DT,AC' joins" in cleaned(las(AXIS | {"DT.US/F :": upper, "AC.US/F :": lower} | DENSITY))[1]
    assert_beds(las(AXIS | SONIC | {"AC.US/F :": lower} | DENSITY))


@pytest.mark.parametrize("density", [0 * RHO + 1.1, 2 * RHO])
def test_a_density_that_no_rock_has_is_doubted(density):
    assert "Warning: hardly any rock" in cleaned(las(AXIS | SONIC | {"RHOB.G/CC :": density}))[1]


def test_coarsely_rounded_vertical_depth_and_a_constant_curve_cost_no_samples():
    depth, sonic = 1000 + 0.15 * np.arange(600), np.tile([80.0, 120], 300)
    curves = {"MD.M :": depth, "TVD.M :": (depth / 2).round(), "DT.US/F :": 0 * sonic + 57}
    log, _ = cleaned(las(curves | {"DTC.US/F :": sonic}), gardner=True)
    assert len(log) == 600
    assert log.two_way_time == pytest.approx(100e-6 * np.ptp(depth) / 0.3048, rel=0.01)


def test_units_after_a_blank_and_a_row_of_zero_bytes():
    assert_beds(las(AXIS | ROCK).replace("DT.", "DT . ").replace("1010.0 120.0 2.1", "\0" * 16))


def test_the_axis_can_be_chosen():
    text = las({"MD.M :": DEPTH, "TVD.M :": HALF, "T.MS :": 0.2 * DEPTH} | ROCK)
    assert_beds(text, axis="md")
    assert_beds(text, TIME / 2, axis="TVD")
    assert_beds(text, 0.016, axis="T")
    assert_beds(text, 0.032, axis="T", axis_kind="owt")
    assert cleaned(text, top=1010, base=1030)[0].depth.tolist() == HALF[2:7].tolist()


def test_a_log_in_time_keeps_each_interface_at_its_time():
    text = las({"TWT.MS :": 0.4 * DEPTH} | ROCK)
    assert cleaned(text)[0].block(1).times.tolist() == pytest.approx([0.010, 0.012, 0.010])
    assert cleaned(text, top=15)[0].two_way_time == pytest.approx(0.020)


def test_vertical_depth_from_a_survey_in_another_data_set():
    survey = {"MD.M :": [0, 1000, 1100], "TVD.M :": [0, 1000, 1050], "INCL.DEG :": [0, 60, 60]}
    assert_beds(HEAD + data_set(survey, "Inclinometry") + data_set(AXIS | ROCK, "Log"), TIME / 2)


def test_a_hole_that_turns_upwards_is_used_down_to_its_deepest_point():
    log, remarks = cleaned(las(AXIS | {"TVD.M :": [0, 9, 17, 23, 27, 29, 29, 28, 26]} | ROCK))
    assert log.depth.tolist() == [0, 9, 17, 23, 27, 29]
    assert "3 rows where the hole goes no deeper" in remarks


@pytest.mark.parametrize(
    ("extra", "words"),
    [({"INC.DEG :": np.full(9, 45)}, "45° from vertical"), ({"TVD.M :": DEPTH / 0.3048}, "units is wrong")],
    ids=short,
)
def test_doubts_about_measured_depth(extra, words):
    assert words in assert_beds(las(AXIS | extra | ROCK), warns=True)


@pytest.mark.parametrize(
    ("curves", "words"),
    [
        ({"DT1.US/F : shear lower dipole": 1.8 * DT, "DTCO_EDIT.US/F : compressional": DT}, "over DT1"),
        ({"DT2.US/F :": 1.8 * DT, "DT_EDIT.US/F :": DT}, "from DT_EDIT"),
        (
            {"DT.US/F : Delta-T Shear": 1.8 * DT, "XX.US/F : Delta-T compressional, P and shear mode": DT},
            "XX",
        ),
        (
            {"DTSM.US/F :": 1.8 * DT, "DTMA.US/F :": DT / 2, "DTC.US/F : dipole tool, compressional": DT},
            "DTC",
        ),
        ({"DT.US/F :": only(DT, 0, 3), "DTCO.US/F :": DT}, "over DT (3 valid)"),
        ({"S-SONIC.US/F :": 1.3 * DT, "DT_FAST.US/F :": 1.3 * DT, "P-SONIC.US/F :": DT}, "from P-SONIC"),
        ({"DT.US/F : Sonic, dipole tool (fluid 189)": DT, "SPOR. : sonic porosity": DT}, "from DT"),
        ({"DT.US/F : Dipole Shear Sonic Imager compressional slowness": DT}, "from DT"),
        ({"DT.US/F : Sonic porosity log, transit time": DT}, "from DT"),
        ({"DT_SYN.US/F :": 1.1 * DT, "SON.US/F :": DT}, "from SON"),
        ({"VEL.M/S : RMS velocity": 20 * DT, "CS.F/S : cable speed": DT, "AC.US/F :": DT}, "from AC"),
        ({"QQ.US/FT : sonic interval transit time": DT, "ITT.MS : integrated transit time": DT}, "from QQ"),
        ({"DT.US/F : run 1": only(DT, 0, 5), "DT.US/M : run 2": only(DT / 0.3048, 5, 9)}, "Joined the runs"),
        ({"DT_1.US/F :": only(DT, 0, 6), "DT_2.US/F :": only(DT, 4, 9)}, "Joined the runs DT_1, DT_2"),
        ({"DT.US/F :": DT, "DT.US/F : repeat": only(DT + 1, 2, 5)}, "Left out the run DT:2"),
        ({"DT.US/F :": 1.8 * DT, "DT.US/F : P": DT}, "from DT:2"),
    ],
    ids=short,
)
def test_the_sonic_is_chosen(curves, words):
    assert words in assert_beds(las(AXIS | curves | DENSITY))


@pytest.mark.parametrize(
    "others",
    [
        {"RHOM.G/CC : apparent matrix density": RHO + 0.3},
        {
            "RHOM.G/CC :": RHO + 0.3,
            "RHOMAA.G/CC :": RHO + 0.3,
            "DRHO.G/CC : bulk density correction": RHO / 99,
        },
        {"DEN.G/CC : grain density": RHO + 0.3, "DPHI.V/V : density porosity": RHO, "MW.G/CC :": RHO / 2},
        {"RHOB.G/CC :": only(RHO + 0.1, 0, 4)},
    ],
    ids=short,
)
def test_the_density_is_chosen(others):
    assert "from QQ" in assert_beds(las(AXIS | SONIC | others | {"QQ.GM/CC : bulk density": RHO}))


def test_a_bulk_density_may_name_the_matrix_of_its_scale():
    assert_beds(las(AXIS | SONIC | {"RHOB.G/CC : Bulk density - limestone matrix": RHO}))


def test_what_is_not_the_rock_is_never_picked_even_alone():
    with pytest.raises(NoDensityError, match="not RHOM, taken for a matrix density"):
        cleaned(las(AXIS | SONIC | {"RHOM.G/CC : matrix density": RHO}))
    text = las(AXIS | {"DT2.US/F : shear": DT} | DENSITY)
    with pytest.raises(ValueError, match="not DT2, taken for shear"):
        cleaned(text)
    assert "no P-wave sonic" in assert_beds(text, warns=True, sonic="DT2")


def test_curves_of_two_names_are_joined_on_request():
    text = las(AXIS | {"DT.US/F :": only(DT, 0, 5), "AC.US/F :": only(DT, 5, 9)} | DENSITY)
    assert "over AC (4 valid)" in cleaned(text)[1]
    assert_beds(text, sonic="DT,AC")


TEXT = {"LITH. : lithology {S}": ['"shale, grey # 2"', '"fine sand"', '""'] * 3}
TOPS = data_set({"TOPT.M :": [1000, 1025], "TOPN. : {S}": ['"Upper shale"', "Lime"]}, "Tops")
WHOLE = AXIS | ROCK


@pytest.mark.parametrize(
    "text",
    [
        HEAD + data_set(WHOLE, "Main"),
        HEAD + TOPS + data_set(WHOLE, "Log") + TOPS.replace("Tops", "Core"),
        HEAD + data_set({"DEPT.M :": [1000, 1080], "INCL.DEG :": [0, 1]}) + data_set(WHOLE),
        HEAD + data_set(part(WHOLE, 0, 4), "Run1") + data_set(part(WHOLE, 4, 9), "Run2"),
        HEAD + data_set(part(WHOLE, 3, 9)) + data_set(part(WHOLE, 0, 5)),
        HEAD + data_set(AXIS | SONIC, "Sonic") + data_set({"DEPT.F :": DEPTH / 0.3048} | DENSITY, "Density"),
        HEAD + data_set(WHOLE).replace("~Curve", "~Log_Definition[1]").replace("~A", "~Log_Data[1]"),
        HEAD
        + data_set(WHOLE).replace("~A", "~Parameter\nBS.IN 8.5 :\n~Core_Definition\nA.M :\n~ASCII | Curve"),
        HEAD + "~Odd_Definition\nA.M :\nB. :\n~Odd_Data\n1 2 3\n" + data_set(WHOLE),
        las(WHOLE) + las(AXIS | {"DT.US/F :": DT + 9} | DENSITY).replace("Made-up", "Another"),
        las(AXIS | TEXT | ROCK),
        las(AXIS | {"LITH. :": ["fine grey sand", "shale", "'lime stone'"] * 3} | ROCK),
        HEAD.replace("SPACE", "COMMA") + data_set(AXIS | TEXT | ROCK, "Log", ", "),
        HEAD.replace("SPACE", "COMMA") + data_set(AXIS | {"GR.API :": [""] * 9} | ROCK, "Log", ","),
        HEAD.replace("SPACE", "TAB") + data_set(AXIS | {"L. :": ["a b", "", "c"] * 3} | ROCK, "Log", "\t"),
        HEAD + data_set(WHOLE, "Log", ","),
        las(AXIS | {"GR.API :": ["1.#IND", "*****", "1.2.3", "#N/A", "-", "NaN", "1-2", "5", "?"]} | ROCK),
        las(WHOLE | {"DATE. :": ["2020-01-01"] * 9, "HOUR. :": ["12:00:01"] * 9}),
    ],
    ids=range(18),
)
def test_data_sets_text_and_delimiters(text):
    assert_beds(text)


@pytest.mark.parametrize(
    "damage", ["1040.0 80.0", "1040.0 80.0 2.45 7", "1040.0 8O.0 2.45", "10400.0 80.0 2.45", "tool stuck", ""]
)
def test_a_damaged_row_costs_that_row_at_most(damage):
    remarks = assert_beds(las(WHOLE).replace("1040.0 80.0 2.45", damage))
    assert ("Dropped 1" in remarks) == bool(damage)


@pytest.mark.parametrize("depth", [10, 10900])
def test_a_last_depth_that_lost_or_gained_a_digit_adds_no_thick_layer(depth):
    assert "far out of sequence" in assert_beds(f"{las(WHOLE)}{depth} 100 2.3")


@pytest.mark.parametrize("damage", ["1040.0\n2.45\n", "1040.0\n80.0 2.45 3\n", "80.0 2.45\n", "1040.0\n"])
def test_wrapped_rows_find_their_step_again_after_damage(damage):
    text = las(WHOLE).replace("WRAP. NO", "WRAP. YES")
    for depth in DEPTH:
        text = text.replace(f"{depth} ", f"{depth}\n")
    assert "damaged row" in assert_beds(text.replace("1040.0\n80.0 2.45\n", damage))


@pytest.mark.parametrize(
    "content",
    [
        table("DEPTH (m),DT (us/ft),RHOB (g/cc)", DEPTH, DT, RHO),
        table(",MD [ft],GR,DTS [us/ft],DTCO [us/ft],RHOB", range(9), DEPTH / 0.3048, DT, 2 * DT, DT, RHO),
        table("Well 7\n\nDepth;Sonic;Bulk density\nm;µs/ft;g/cm³", DEPTH, DT, RHO, mark=";").replace(
            ".", ","
        ),
        table("# depth_m vp_km_s rho_kg_m3", DEPTH, 304.8 / DT, 1000 * RHO, mark=" "),
        table("Zone,Depth (m),DT (us/ft),RHOB", "ABCDEFGHI", DEPTH, DT, RHO) + "Mean,1045,100,2.28",
        table("Depth (m),DT (us/ft),RHOB", [f"{depth} m" for depth in DEPTH], DT, RHO),
        table("DEPT.M\tDT.US/F\tRHOB.G/C3", DEPTH, DT, RHO, mark="\t"),
        table(
            "Depth (m)  S-wave velocity (m/s)  P-wave velocity (m/s)  Density",
            DEPTH,
            DT,
            304800 / DT,
            RHO,
            mark=" ",
        ),
        table("Top,Elevation (m),Vp,Density", ["Shale"] * 9, 1200 - DEPTH, 304800 / DT, RHO),
        table(
            "Depth (m),Vp (m/s),rho",
            [f'"{d:,.1f}"' for d in DEPTH],
            [f'"{v:,.0f}"' for v in 304800 / DT],
            RHO,
        ),
        table("depth (m),dt (us/ft),rhob", DEPTH, DT, RHO).replace("1040.0,80.0,2.45", "1040.0,,NaN")
        + "The end",
        workbook(
            [["notes"]], [["Depth (m)", "DT (us/ft)", "RHOB (g/cc)"], *zip(DEPTH, DT, RHO, strict=True)]
        ),
        workbook(
            [["Depth (m)", "DT (us/ft)"], *zip(DEPTH, DT, strict=True)],
            [["Depth (m)", "RHOB (g/cc)"], *zip(DEPTH, RHO, strict=True)],
        ),
        f'{{"depth (m)": {DEPTH.tolist()}, "dt (us/ft)": {DT.tolist()}, "rhob": {RHO.tolist()}}}',
        table("depth_ft,vp_fts,rho_gcc", DEPTH / 0.3048, 1e6 / DT, RHO),
        table("DEPT GR DT RHOB\nft us/ft g/cc", DEPTH / 0.3048, DT, DT, RHO, mark=" "),
        table("Depth (m),DT (us/ft),RHOB,Note", DEPTH, DT, RHO).replace("2.45\n", "2.45,lime\n", 1),
    ],
    ids=range(17),
)
def test_logs_as_tables(content):
    assert_beds(content)


@pytest.mark.filterwarnings("error")
def test_depths_under_10_m_are_doubted_even_with_gaps_between_them():
    depth = [value if n % 2 else "" for n, value in enumerate(DEPTH / 1000)]
    assert "Is it in km" in cleaned(table("Depth (m),DT (us/ft),RHOB", depth, DT, RHO))[1]


def test_a_table_without_units_is_read_with_a_warning_unless_the_sonic_could_be_either():
    assert "DEPTH has no unit" in assert_beds(table("DEPTH,DT,RHOB", DEPTH, DT, RHO), warns=True)
    with pytest.raises(ValueError, match="look like µs/ft or µs/m"):
        cleaned(table("DEPTH,DT,RHOB", DEPTH, DT + 70, RHO))


@pytest.mark.parametrize(
    ("sonic", "words"),
    [
        ({"DT.US/F :": DT / 0.3048}, "too slow.*µs/m, not µs/ft"),
        ({"DT.US/F :": np.where(DEPTH > 1050, DT / 0.3048, DT)}, "33% of DT is too slow"),
        ({"VP.FT/S :": 304800 / DT}, "too slow.*m/s, not ft/s"),
        ({"DT.US/M :": DT + 45}, "too fast.*µs/ft, not µs/m"),
    ],
    ids=short,
)
@pytest.mark.parametrize("gardner", [False, True])
def test_what_no_rock_does_is_doubted(sonic, words, gardner):
    assert re.search(words, cleaned(las(AXIS | sonic | DENSITY), gardner=gardner)[1])


@pytest.mark.parametrize(("velocity", "density"), [(4500, 2.05), (6500, 2.87), (2300, 1.35), (1550, 1.9)])
def test_salt_dolomite_coal_and_mud_are_not_doubted(velocity, density):
    curves = {"VP.M/S :": velocity + DT, "RHOB.G/CC :": np.full(9, density)}
    assert "Warning" not in cleaned(las(AXIS | curves))[1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (las({"INDEX. :": np.arange(9)} | ROCK), "INDEX only counts the rows"),
        (las({"INDEX. :": np.arange(9)} | ROCK).replace("NULL", "STRT.M 0 :\nNULL"), "only counts the rows"),
        (las({"ETIM.S :": DEPTH} | ROCK), "time of recording"),
        (las({"TWT. :": DEPTH} | ROCK), "TWT has no unit.*ms"),
        (las(AXIS | {"DT.US/M :": DT / 2} | DENSITY), "look like µs/ft"),
        (HEAD + "~Curve\nDEPT.M :\nDT.US/F :\n", "no ~A section or other data, only ~VERSION, ~WELL, ~CURVE"),
        (table("Well,Depth,DT,RHOB", ["A"] * 5 + ["B"] * 4, DEPTH, DT, RHO), r"several wells \(A, B\)"),
        (
            table("Depth (m);Vp (m/s)", DEPTH.astype(int), ["2,540"] * 9, mark=";"),
            "row 2: Vp '2,540' could mean",
        ),
        (workbook([["Depth", "DT"], [1, 80], ["=A2+1", 80]]), "row 3: Depth is a formula"),
    ],
    ids=short,
)
def test_refusals_name_the_true_cause(content, message):
    with pytest.raises(ValueError, match=message):
        cleaned(content)
