import lasio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from strikeline import InputError
from strikeline._formats.las import list_curves, read_las
from strikeline._formats.las_writer import LasCurve, write_las
from tests.formats.text.dialects import ENCODINGS, LINE_ENDS

CURVES = "DEPT.M", "DT.US/F", "DTS.US/F", "RHOB.G/C3"
ROWS = [[1000 + 0.25 * k, 80.5 + k, 150.25 + k, 2.4 + k / 100] for k in range(12)]
DEPTH, DT, DTS, RHOB = np.transpose(ROWS)


def las(rows=ROWS, curves=CURVES, well="WELL. 15_9 : WELL", version="VERS. 2.0 :\nWRAP. NO :", after=""):
    data = rows if isinstance(rows, str) else "\n".join(" ".join(map(str, row)) for row in rows)
    listed = "\n".join(curve if ":" in curve else f"{curve} :" for curve in curves)
    return f"~Version\n{version}\n~Well\nNULL. -999.25 :\n{well}\n~Curve\n{listed}\n~Ascii\n{data}\n{after}"


def assert_standard(logs):
    assert_allclose(logs.depth_m, DEPTH)
    assert_allclose([logs.values[role] for role in ("vp", "vs", "density")], [304800 / DT, 304800 / DTS, 1000 * RHOB])


@settings(max_examples=80)
@given(
    st.sampled_from([(" ", "."), ("\t", "."), (",", "."), (", ", "."), (" ", ","), (";", ",")]),
    st.sampled_from([(4,), (1, 3), (1, 2, 1), (2, 2), (1, 1, 1, 1)]),
    st.sampled_from(ENCODINGS),
    st.sampled_from(LINE_ENDS),
    st.sampled_from([str, str.lower, str.upper]),
    st.sampled_from(["", "~Other\nLogged 3 times 1 2 3\n"]),
    st.booleans(),
)
def test_every_dialect_gives_the_same_curves(written, marks, wrapping, encoding, line_end, case, after, upwards):
    delimiter, decimal = marks
    parts = (part for row in ROWS[:: -1 if upwards else 1] for part in np.split(row, np.cumsum(wrapping)[:-1]))
    data = "\n".join(delimiter.join(f"{value:.4f}".replace(".", decimal) for value in part) for part in parts)
    text = case(las(data, version=f"VERS. 2.0 :\nWRAP. {'YES' if len(wrapping) > 1 else 'NO'} :", after=after))
    logs = read_las(written(text.replace(case("US/F"), "µs/ft").replace("\n", line_end), encoding=encoding))
    assert_standard(logs)
    assert (logs.well, logs.curves[1].unit) == ("15_9", "µs/ft")


@pytest.mark.parametrize(
    ("version", "item"),
    [("1.2", "WELL. WELL: 007"), ("1.2", "WELL. 007 : WELL"), ("2.0", "WELL.007:"), ("2.0", "WELL. :\nUWI. 007 :")],
)
def test_the_well_is_named_on_either_side_of_the_colon(written, version, item):
    assert read_las(written(las(version=f"VERS. {version} :", well=item))).well == "007"


def test_version_three_takes_the_logs_from_among_its_sections(written):
    data = "\n".join(",".join(map(str, [*row, '"sand, fine"'])) for row in ROWS)
    text = las(data, [*CURVES, "LITH."], version="VERS. 3.0 :\nDLM. COMMA :")
    core = "~Core_Definition\nTOP.M :\n~Core_Data | Core_Definition\n545.5\n"
    text = text.replace("~Curve", f"{core}~Log_Definition").replace("~Ascii", "~Log_Data | Log_Definition")
    assert_standard(read_las(written(text)))


@pytest.mark.parametrize(
    ("rows", "line"),
    [([*ROWS[:2], ROWS[2][:3], ROWS[3] + [1]], 15), ([[*row, 1] for row in ROWS], 13), ([row[:3] for row in ROWS], 13)],
)
def test_rows_that_do_not_match_the_curves_are_refused_with_their_line(written, rows, line):
    with pytest.raises(InputError, match=f"line {line} has"):
        read_las(written(las(rows)))


def test_a_wrapped_row_that_lacks_a_value_does_not_shift_the_rest(written):
    data = "1000\n80 150 2.4\n1001\n80 2.4\n1002\n80 150 2.4\n1003\n80 150 2.4 1\n"
    with pytest.raises(InputError, match="line 18"):
        read_las(written(las(data, version="VERS. 2.0 :\nWRAP. YES :")))


@pytest.mark.parametrize("null", ["-999", "-9999", "999.25", "1.#IND", "-1.#QNAN0", "*****", "NaN", "1e30", "0", "ERR"])
def test_undeclared_nulls_are_missing_and_counted(written, null):
    logs = read_las(written(las([[999.25, null, 150, 2.4], *ROWS])))
    assert logs.depth_m[0] == 999.25
    assert np.isnan(logs.values["vp"]).tolist() == [True] + [False] * 12
    assert any("1 values of DT" in text for text in logs.assumptions)


@pytest.mark.parametrize(
    ("curve", "value", "role", "expected"),
    [
        ("DTCO.USEC/FT", 100, "vp", 3048),
        ("AC.us/m", 250, "vp", 4000),
        ("BATC.Âµs/ft", 100, "vp", 3048),
        ("VP.KM/S", 3.5, "vp", 3500),
        ("Vp.ft/sec", 10000, "vp", 3048),
        ("DTC. US/F", 100, "vp", 3048),
        ("DT4P.", 100, "vp", 3048),
        ("DT_EDIT.US/F", 100, "vp", 3048),
        ("X1.US/F : Compressional slowness", 100, "vp", 3048),
        ("DT_SHEAR.US/F", 200, "vs", 1524),
        ("DTSM_FAST.US/F", 200, "vs", 1524),
        ("RHOZ.kg/m³", 2400, "density", 2400),
        ("DEN.GM/CC", 2.4, "density", 2400),
        ("ZDEN.", 2.4, "density", 2400),
    ],
)
def test_logs_are_found_by_their_usual_names_and_come_in_si(written, curve, value, role, expected):
    logs = read_las(written(las([[k, value] for k in range(12)], ["DEPT.F", curve])))
    assert list(logs.values) == [role]
    assert_allclose(logs.values[role], expected)
    assert logs.depth_m[10] == pytest.approx(3.048)


@pytest.mark.parametrize(
    "curve", ["VS.F", "RHO.OHMM", "DRHO.G/C3", "DTST.US/F : Stoneley slowness", "DEN_2.G/C3 : Density correction"]
)
def test_look_alike_curves_are_not_taken(written, curve):
    assert not read_las(written(las([[k, 200] for k in range(12)], ["DEPT.M", curve]))).values


@pytest.mark.parametrize(
    ("index", "curve", "unit"),
    [
        (1, "DT.US/M", "us/ft"),
        (2, "DTS.KM/S", "us/ft"),
        (2, "DTS.US/M", "us/ft"),
        (3, "RHOB.KG/M3", "g/cc"),
        (0, "DEPT.", "m"),
    ],
)
def test_a_unit_that_the_values_contradict_is_a_question_that_a_key_settles(written, index, curve, unit):
    path, name = written(las(curves=[*CURVES[:index], curve, *CURVES[index + 1 :]])), curve.split(".")[0]
    with pytest.raises(InputError, match=f"`units.{name}`"):
        read_las(path)
    assert list_curves(path)[index].mnemonic == name
    assert_standard(read_las(path, units={name: unit}))


def test_shear_is_judged_against_the_sonic_at_its_own_depths(written):
    rows = [[k, 2000, -999.25] for k in range(30)] + [[k, 5500, 3000] for k in range(30, 45)]
    assert read_las(written(las(rows, ["DEPT.M", "VP.M/S", "VS.M/S"]))).values["vs"][-1] == 3000


def test_the_choice_among_duplicates_is_shown_and_can_be_changed(written):
    path = written(las([[k, -999.25 if k > 2 else 100, 80] for k in range(12)], ["DEPT.M", "DT.US/F", "DT.US/F"]))
    logs = read_las(path)
    assert (logs.mnemonics["vp"], logs.values["vp"][0]) == ("DT:2", pytest.approx(3810))
    assert "rather than DT:1" in logs.assumptions[0]
    assert read_las(path, {"vp": "dt:1"}).values["vp"][0] == pytest.approx(3048)
    assert not read_las(path, {"vp": ""}).values
    with pytest.raises(InputError, match="its curves are DEPT, DT:1, DT:2"):
        read_las(path, {"vs": "DTS"})


def test_repeated_and_unsorted_depths_give_one_row_each(written):
    logs = read_las(written(las([[3, 3000], [1, 2000], [3, 4000], [2, 2500]], ["DEPT.M", "VP.M/S"])))
    assert (logs.depth_m.tolist(), logs.values["vp"].tolist(), logs.rows) == ([1, 2, 3], [2000, 2500, 3500], 4)


def test_other_roles_are_read_when_named(written):
    path = written(las([[1, 5, np.pi / 2, -999.25]], ["DEPT.M", "G.%", "AZ.RAD", "E."]))
    values = read_las(path, {"gamma": "G", "axis_azimuth": "AZ", "epsilon_v": "E"}).values
    assert_allclose([values["gamma"][0], values["axis_azimuth"][0], values["epsilon_v"][0]], [0.05, 90, np.nan])


def test_the_header_gives_the_wellhead(written):
    logs = read_las(written(las(well="EKB.FT 100 :\nXCOORD.M 512345.5 :\nLOC. X = 1 Y = 6203456.5 :")))
    assert (logs.kb, logs.x, logs.y) == (pytest.approx(30.48), 512345.5, 6203456.5)


def test_logs_in_a_spreadsheet_read_as_a_las_file_does(written):
    rows = "\n".join(",".join(map(str, row)) for row in ROWS)
    assert_standard(read_las(written(f"DEPTH,DT,DTS,RHOB\nm,us/ft,us/ft,g/cm3\n{rows}")))


@pytest.mark.parametrize(("name", "kept"), [("15/9-19 A", "15/9-19 A"), ("Ærø\n~A: x", "AEro ~A; x"), ("=1+1", "=1+1")])
def test_written_files_reopen_in_lasio(tmp_path, name, kept):
    curve = LasCurve("VP", "m/s", "at 30°: fast", np.array([3000.125, np.nan, 1.5e-7]))
    index = LasCurve("DEPT", "m", "Depth", 1000 + 0.1524 * np.arange(3))
    write_las(tmp_path / "out.las", name, index, [curve], {"EKB": (25.0, "m", "Kelly bushing")})
    back = lasio.read(tmp_path / "out.las")
    assert_allclose(back.data, np.column_stack([index.values, curve.values]))
    assert [back.well[key].value for key in ("WELL", "STRT", "STOP", "STEP")] == [kept, 1000, 1000.3048, 0.1524]
    assert (back.params["EKB"].value, back.curves["VP"].unit) == (25, "m/s")
