import re

import numpy as np
import pytest

from engine.files import read_model, read_scene
from tests.engine.files.test_tables import workbook

ROCK = ("1500,1.03", "2000,2.0", "3000,2.3")
#: (Z above − Z below)/(Z above + Z below), with Z = 1545, 4000 and 6900.
R = [-2455 / 5545, -2900 / 10900]


def table(headings, *firsts, rock=ROCK):
    return "\n".join([headings, *(f"{a},{b}" for a, b in zip(firsts, rock, strict=True))]).encode()


@pytest.mark.parametrize(
    "content",
    [
        table("Layer thickness (m),P-wave velocity (m/s),Bulk density (g/cm3)", 300, 400, 200),
        table("Bed thickness in m,Compressional wave velocity Vp [m/s],Rock density (rho)", 300, 400, ""),
        table(
            "S-wave velocity,Grain density,h,Interval P velocity,Wet density", "0,1,300", "9,3,400", "9,3,0"
        ),
        table("thickness_m,vp_m_s,density_g_cm3", 300, 400, 0),
        b"Thickness (m) P-wave velocity (m/s) Bulk density (g/cc)\n300 1500 1.03\n400 2000 2\n0 3000 2.3",
        table("Layer,Top (m),Base (m),Vp (m/s),Density (g/cc)", "A,0,300", "B,300,700", "C,700,1000"),
        table("Depth from,Depth to,Vp,rho", "50,350", "350,750", "750,"),
        table("Top elevation,Bottom elevation,Vp,rho", "100,-200", "-200,-600", "-600,inf"),
        table("Top depth (km),Vp (m/s),rho", 0, 0.3, 0.7),
        table("Depth to top,Vp,rho", 0, 300, 700),
        table("Top (TVDSS),Vp,rho", 0, -300, -700),
        table("Depth of base,Vp,rho", 300, 700, ""),
        table("Top TWT (ms),Vp (m/s),rho", 0, 400, 800),
        table("Top (s),Vp (m/s),rho", 0, 0.4, 0.8),
        table("TWT to base (s),Vp (m/s),rho", 0.4, 0.8, ""),
        table("Interval time (s),Vp (m/s),rho", 0.4, 0.4, ""),
        table("Top (km),Base,vp_ms,Wet bulk density (Mg/m3)", "0,0.3", "0.3,0.7", "0.7,"),
        table("Start depth (m below surface),End depth,Measured P velocity,rho", "0,300", "300,700", "700,"),
        table('ThicknessM,"P-wave velocity (Vp, m/s)",BulkDensity', 300, 400, ""),
        table("Top MD (m),Base MD (m),Vp,rho", "0,300", "300,700", "700,"),
        table("Top MD (m),Top TVD (m),Vp,rho", "0,0", "400,300", "999,700"),
        table("Top (m bsl),Vp,rho", 0, 300, 700),
        table("Interval time (ms),Vint (m/s),rho", 400, 400, ""),
        table("Thickness (m),DT,P-wave velocity,rho", "300,1", "400,1", ",1"),
        table("Top (m),Sonic (us/ft),rho", 0, 300, 700, rock=("203.2,1.03", "152.4,2", "101.6,2.3")),
        table("Top,Thickness,Vp,rho", "5,300", "305,400", "705,0"),
        table("TWT from surface (ms),Reflection coefficient", 400, 800, rock=R),
        table("Cumulative two-way time,RC", 0.4, 0.8, rock=R),
        table("Time (s),RC", 0.4, 0.8, rock=R),
        table("Total time,Interval time,RC", "0.4,0.4", "0.8,0.4", rock=R),
        b'{"top": [0, 300, 700], "vp": [1500, 2000, 3000], "rho": [1030, 2000, 2300,],}',
    ],
    ids=lambda content: content.decode()[:40],
)
def test_headings_tops_and_times(content):
    found = read_model(content)
    np.testing.assert_allclose([found.model.tau, found.model.R], [[0.4, 0.4], R])
    assert "Warning" not in " ".join(found.remarks)


@pytest.mark.parametrize(
    ("heading", "cells", "warned"),
    [
        ("top (m)", (0, 300, 800), False),
        ("top (ft)", (0, 984, 2625), False),
        ("base (m)", (300, 800, ""), False),
        ("top (ms)", (0, 400, 800), False),
        ("top", ("Chalk", "Gault", "Lias"), False),
        ("top (m)", (0, 300, 900), True),
        ("base (ft)", (984, 2500, ""), True),
    ],
)
def test_tops_that_contradict_the_thicknesses_get_a_warning(heading, cells, warned):
    rows = zip(cells, ("300,1500,1000", "500,2500,2000", ",3000,2400"), strict=True)
    lines = [f"{heading},thickness (m),vp (m/s),density (kg/m3)", *(f"{cell},{rest}" for cell, rest in rows)]
    found = read_model("\n".join(lines).encode())
    assert found.model.tau.tolist() == pytest.approx([0.4, 0.4])
    assert any("row 3: 'thickness (m)' gives 500 m" in remark for remark in found.remarks) == warned
    assert ("Warning" in " ".join(found.remarks)) == warned


def test_increasing_times_are_layer_times_until_the_user_says_otherwise():
    content = b"TWT (s),RC\n0.4,0.2\n0.8,-0.1\n1.0,0.15"
    assert read_model(content).model.tau.tolist() == [0.4, 0.8, 1.0]
    assert "from the surface" in read_model(content).remarks[0]
    assert read_model(content, times_from_surface=True).model.tau.tolist() == pytest.approx([0.4, 0.4, 0.2])
    assert read_model(content.replace(b"TWT", b"tau")).remarks == ()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table("Top,Base,Vp,rho", "0,300", "310,700", "700,900"), "row 3: the top, 310, is not the base"),
        (table("Top,Vp,rho", 0, 700, 300), "row 3: this layer runs from 700 to 300"),
        (table("Top,Vp,rho", 700, 300, 0), "write 'elevation'"),
        (table("Top TWT,Vp,rho", 0, 400, 800), r"add \(s\) or \(ms\)"),
        (table("Time,RC", 0.8, 0.4, rock=R), "row 3: times from the surface must increase"),
        (table("h (m),Vp (km/s),rho", 300, 400, 0), "row 2: nothing is as fast as 1500 km/s"),
        (table("h,S-wave velocity,rho", 300, 400, 0), "no column velocity. Only the P-wave"),
        (table("h (m),Odd velocity (m/s),Odd density", 300, 400, 0), r"\(h \(m\), Odd velocity \(m/s\), Odd"),
        (b"h,v,rho\n300,1.03,1500\n400,2,2000\n0,2.3,3000", "velocity and density exchanged"),
        (b"h (m);v (m/s);rho (kg/m3)\n240;1.500;1.030\n310;2.150;2.050\n1.187;3.900;2.480", "thousands"),
        (b"h,v,rho (g/cc)\n1,1500,1\n1,2000,2100\n1,3000,2.3", "row 3: .*looks like kg/m³"),
        (b"h,v,rho (kg/m3)\n1,1500,1000\n1,2000,2.1\n1,3000,2300", "row 3: .*looks like g/cm³"),
        (workbook([["tau", "R"], [1, 0.3], ["=A2", "=B2"], [1, 0.1]]), "row 3: tau is a formula"),
        (
            workbook([["h", "v", "rho"], *[[1, 2000, 2]] * 2, ["=A2", 2500, 2]]),
            "row 4: thickness is a formula",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, message):
    with pytest.raises(ValueError, match=message):
        read_model(content)


def test_a_formula_in_another_column_is_no_fault():
    assert read_model(workbook([["tau", "R", "sum"], [1, 0.3, "=A2"], [2, 0.1, "=A2+A3"]])).model.layers == 1


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (table("h,Vp (m/s),rho (kg/m3)", 1, 1, 1), "probably in g/cm³"),
        (b"h,v,rho (g/cc)\n1,1500,1000\n1,2000,2100\n1,3000,2300", "probably in kg/m³"),
        (table("h (ft),Vp (ft/s),rho", 1, 1, 1), "row 4: .*too slow.*m/s, not ft/s"),
        (b"h,v,rho\n1,4920,1.03\n1,7050,2.05\n1,14600,2.16", "too fast.*ft/s, not m/s"),
        (b"h,v,rho\n1,1500,64\n1,2000,130\n1,3000,145", "lb/ft³"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_no_rock_does_is_doubted(content, words):
    assert re.search(f"Warning: .*{words}", " ".join(read_model(content).remarks))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (table("Thickness (km),Vp (m/s),rho", 300, 400, ""), "700 km thick"),
        (table("Thickness (m),Vp (m/s),rho", "1.200", "2.600", ""), "If it means 1200"),
        (table("TWT,R", 400, 300, rock=R), "write (ms)"),
        (table("TWT (s),R", 400, 300, rock=R), "write (ms)"),
    ],
)
def test_unlikely_thicknesses_and_times_are_doubted(content, words):
    assert any(text.startswith("Warning") and words in text for text in read_model(content).remarks)


def test_a_refusal_quotes_the_headings_as_they_are_separated():
    with pytest.raises(ValueError, match=re.escape("(One-way time (s), R) has no column tau")):
        read_model(table("One-way time (s),R", 0.2, 0.4, rock=R))
    with pytest.raises(ValueError, match="'DT' has no unit"):
        read_model(table("Thickness,DT,rho", 300, 400, 0))


def test_air_soil_and_salt_are_not_doubted():
    content = b"h,v,rho\n1,340,1.2\n1,400,1700\n1,1500,1000\n1,4500,2100\n1,8100,3300"
    assert read_model(content).remarks == ()


@pytest.mark.parametrize("version", ["1", "1.0", '"1"'])
def test_a_scene_edited_by_hand(version):
    text = f'{{"Format": "Echolattice-Scene", "VERSION": {version}, // mine\n'
    text += '"Tau": [1, 2,], "r": [0, 0],\n"title": "a,] #1",}'
    assert read_scene(text) == {"tau": [1, 2], "R": [0, 0], "title": "a,] #1"}
