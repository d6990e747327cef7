"""FCS files: synthetic ones, written here byte by byte, and real ones."""

import flowio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rwb
from forms import peak_of_refusal, put
from rwb.errors import InputError

EVENTS = np.random.default_rng(0).integers(1, 1000, (60, 3)).astype(float)
PANEL = [("FSC-A", ""), ("Er170Di", "CD3"), ("Nd145Di", "CD4")]


def fcs(events=EVENTS, panel=PANEL, dtype="<f4", end=0, in_header=True, data=None, **changes):
    """A keyword whose value is "" is left out, and one whose value is None is left empty."""
    data, start = data or np.asarray(events).astype(dtype).tobytes(), 1000
    stop = start + len(data) - 1 + end
    keywords = {
        "BEGINDATA": start,
        "ENDDATA": stop,
        "BYTEORD": "1,2,3,4" if dtype[0] == "<" else "4,3,2,1",
        "DATATYPE": {"f4": "F", "f8": "D"}.get(dtype[1:], "I"),
        "MODE": "L",
        "NEXTDATA": 0,
        "PAR": len(panel),
        "TOT": len(events),
    }
    for number, (channel, marker) in enumerate(panel, start=1):
        its = {"N": channel, "S": marker, "B": 8 * int(dtype[2]), "E": "0,0", "R": 1024}
        keywords |= {f"P{number}{key}": value for key, value in its.items()}
    pairs = [
        (key, "" if at is None else at) for key, at in (keywords | changes).items() if at != ""
    ]
    text = "|" + "".join(f"${key}|{value}|" for key, value in pairs)
    offsets = [58, 57 + len(text), *((start, stop) if in_header else (0, 0)), 0, 0]
    header = "FCS3.1    " + "".join(f"{offset:8}" for offset in offsets)
    return (header + text).encode("latin-1").ljust(start) + data


@pytest.mark.parametrize("dtype", ["<f4", ">f4", ">f8", "<u2", ">u2", ">u4"])
@pytest.mark.parametrize(
    "form", [{}, {"end": 1}, {"end": -1}, {"in_header": False}, {"ENDDATA": 1100}]
)
def test_events_are_read_in_silence(dtype, form, tmp_path, caplog, recwarn):
    found = rwb.read(put(tmp_path / "a.FCS", fcs(dtype=dtype, **form)).parent)
    np.testing.assert_array_equal(found.flat_points, EVENTS)
    assert not caplog.messages and not recwarn


def test_gain_and_logarithmic_scale_are_undone(tmp_path):
    found = rwb.read(put(tmp_path / "a.fcs", fcs(dtype=">u2", P1G=8, P2E="4,0", P2G=3)))
    np.testing.assert_allclose(found.flat_points[:, 0], EVENTS[:, 0] / 8)
    np.testing.assert_allclose(found.flat_points[:, 1], 10 ** (4 * EVENTS[:, 1] / 1024))


@pytest.mark.parametrize(
    "breach",
    [
        {"TIMESTEP": "n/a", "DATE": "1|2|2020", "P1G": 0, "P2G": None},
        {"MODE": "", "NEXTDATA": "", "P1R": "", "P2E": "", "P3R": "wide"},
        {"TOT": "", "BEGINDATA": "", "ENDDATA": ""},
        {"BEGINANALYSIS": "x", "BEGINSTEXT": 10**9, "ENDSTEXT": 10**10, "BYTEORD": "1, 2, 3, 4"},
    ],
)
def test_a_keyword_that_is_not_needed_is_no_reason_to_refuse(breach, tmp_path):
    path = put(tmp_path / "a.fcs", fcs(panel=[("Time", ""), *PANEL[1:]], **breach))
    np.testing.assert_array_equal(rwb.read(path, columns="1,2,3").flat_points, EVENTS)


def test_a_bad_gain_matters_only_in_a_channel_that_is_read(tmp_path):
    path = put(tmp_path / "a.fcs", fcs(P1G="high"))
    np.testing.assert_array_equal(rwb.read(path, columns="2,3").flat_points, EVENTS[:, 1:])
    with pytest.raises(ValueError, match=r"\$P1G is 'high'"):
        rwb.read(path)


@given(st.lists(st.text("ab|$ é", max_size=5), min_size=3, max_size=3))
def test_no_value_hides_the_keyword_after_it(tmp_path_factory, values):
    escaped = [value.replace("$", "$ ").replace("|", "||") or None for value in values]
    gains = {"COM": escaped[0], "P1G": 2, "SRC": escaped[1], "OP": escaped[2], "P3G": 4}
    content = fcs(**gains)
    found = rwb.read(put(tmp_path_factory.mktemp("fcs") / "a.fcs", content))
    np.testing.assert_array_equal(found.flat_points, EVENTS / [2, 1, 4])


def test_a_marker_may_hold_the_delimiter_or_stand_in_the_supplemental_text(tmp_path):
    size = len(fcs())
    content = fcs(P2S="CD3||CD28", BEGINSTEXT=size, ENDSTEXT=size + 10) + b"|$P1S|size|"
    assert rwb.read(put(tmp_path / "a.fcs", content)).axes == ("size", "cd3|cd28", "cd4")


@pytest.mark.parametrize(("order", "byte_order"), [("little", "1,2,3"), ("big", "4,3,2,1")])
@pytest.mark.parametrize("widths", [(3, 3, 3), (2, 8, 5)])
def test_integers_of_any_bytes_lose_the_bits_above_their_range(widths, order, byte_order, tmp_path):
    flagged = EVENTS.astype(int) + 2**15
    cells = (cell for row in flagged.tolist() for cell in zip(row, widths, strict=True))
    data = b"".join(value.to_bytes(width, order) for value, width in cells)
    bits = {f"P{number}B": 8 * width for number, width in enumerate(widths, start=1)}
    content = fcs(data=data, DATATYPE="I", BYTEORD=byte_order, **bits)
    np.testing.assert_array_equal(rwb.read(put(tmp_path / "a.lmd", content)).flat_points, EVENTS)


def test_floats_that_count_decades_are_not_taken_for_steps_of_the_range(tmp_path, caplog):
    found = rwb.read(put(tmp_path / "a.fcs", fcs(np.log10(EVENTS), P1E="4,1")))
    np.testing.assert_allclose(found.flat_points, np.log10(EVENTS), 1e-6)
    assert "read as they are" in caplog.text


def test_a_column_answers_to_its_channel_and_its_marker(tmp_path, read):
    found = read(put(tmp_path / "a.fcs", fcs()), "points", columns=["cd4", "Er170Di", 1], k=None)
    assert found.axes == ("CD4", "Er170Di", "FSC-A")
    np.testing.assert_array_equal(found.measures.flat_points, EVENTS[:, ::-1])
    numbered = put(tmp_path / "b.fcs", fcs(panel=[("FL1", ""), ("FL2", ""), ("FL3", "")]))
    assert read(numbered, "points", columns=["FL1", "FL2"], k=None).axes == ("FL1", "FL2")


def test_panels_are_matched_by_their_markers(tmp_path):
    put(tmp_path / "a.fcs", fcs())
    put(tmp_path / "b.fcs", fcs(EVENTS[:, ::-1], [("Er170Di", "CD4"), ("B", "CD3"), PANEL[0]]))
    first, second = rwb.read(tmp_path)
    np.testing.assert_array_equal(first.points, second.points)


def test_a_repeated_name_is_refused_only_if_it_is_asked_for(tmp_path, read):
    path = put(tmp_path / "a.fcs", fcs(panel=[("A", "MHC class II"), ("A", "none"), ("B", "none")]))
    assert read(path, "points").axes == ("MHC class II", "A #2", "B")
    np.testing.assert_array_equal(rwb.read(path, columns="B").flat_points, EVENTS[:, 2:])
    with pytest.raises(ValueError, match="two columns are named 'none', 2 and 3"):
        rwb.read(path, columns="none")
    with pytest.raises(ValueError, match="did you mean 'MHC class II'"):
        rwb.read(path, columns="MHC")


def test_clocks_are_coordinates_only_if_asked_for(tmp_path):
    events = np.column_stack([EVENTS, np.arange(60) // 7])
    panel = [("Time", "s"), ("Event #", ""), ("FSC-A", ""), ("HDR-T", "")]
    path = put(tmp_path / "a.fcs", fcs(events, panel))
    np.testing.assert_array_equal(rwb.read(path).flat_points, events[:, [2]])
    np.testing.assert_array_equal(rwb.read(path, columns="time,4").flat_points, events[:, [0, 3]])


@pytest.mark.parametrize(
    ("matrix", "columns", "is_said"),
    [("1,0.2,0,1", "CD4", True), ("1,0.2,0,1", "FSC-A", False), ("1,0,0,1", "CD4", False)],
)
def test_compensation_is_mentioned_where_it_matters(matrix, columns, is_said, tmp_path, caplog):
    path = put(tmp_path / "a.fcs", fcs(SPILLOVER=f"2,Er170Di,Nd145Di,{matrix}"))
    rwb.read(path, columns=columns)
    assert ("compensation" in caplog.text) == is_said


def test_each_data_set_is_an_input(tmp_path):
    found = rwb.read(put(tmp_path / "a.fcs", fcs(NEXTDATA=len(fcs())) + fcs(EVENTS + 1)))
    assert found.names == ("a.fcs:1", "a.fcs:2")
    np.testing.assert_array_equal(found[1].points, EVENTS + 1)


def test_a_data_set_that_is_empty_or_missing_is_named(tmp_path, caplog):
    content = fcs() + b"00000000" + fcs(EVENTS[:0]) + fcs(NEXTDATA=len(fcs()))
    assert rwb.read(put(tmp_path / "a.fcs", content)).names == ("a.fcs:1", "a.fcs:3")
    assert "no events: 2" in caplog.text and "one more data set" in caplog.text


def test_events_that_are_stored_in_two_versions_are_one_input(tmp_path, caplog):
    old = fcs(panel=[("FS Lin", ""), *PANEL[1:]]).replace(b"FCS3.1", b"FCS2.0")
    assert rwb.read(put(tmp_path / "a.lmd", old + fcs()).parent).names == ("a.lmd",)
    assert "same events" in caplog.text


def test_a_folder_gives_its_events_or_its_tables(tmp_path, caplog):
    for name, content in {"a.fcs": fcs(), "b.fcs": fcs(), "a.csv": "age\n31\n45\n"}.items():
        put(tmp_path / name, content)
    assert rwb.read(tmp_path).names == ("a.fcs", "b.fcs")
    assert "left out 1 file (a.csv)" in caplog.text
    put(tmp_path / "b.csv", "age\n32\n")
    assert rwb.read(tmp_path).names == ("a.csv", "b.csv")


REFUSED = {
    "header is truncated": fcs()[:12],
    "more than the file holds": fcs()[:100],
    "claims 60 events": fcs()[:-1],
    "59 events take 708 bytes": fcs(TOT=59),
    "no events": fcs(EVENTS[:0]),
    r"lacks the FCS keyword \$P2R": fcs(dtype="<u4", P2E="4,0", P2R=""),
    r"lacks the FCS keyword \$P4B": fcs(PAR=4),
    "BYTEORD is '3,4,1,2'": fcs(BYTEORD="3,4,1,2"),
    "DATATYPE is 'A'": fcs(DATATYPE="A"),
    "MODE is 'U'": fcs(MODE="U"),
    "P1B is '10'": fcs(dtype="<u4", P1B=10),
    "events is past the limit": fcs(TOT=10**12),
    "values is past the limit": fcs(TOT=9 * 10**6),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_bad_file_is_refused_before_memory_is_taken(cause, tmp_path):
    rwb.read(put(tmp_path / "good.fcs", fcs()))  # the imports take memory too
    assert peak_of_refusal(cause, rwb.read, put(tmp_path / "a.fcs", REFUSED[cause])) < 10**6


@pytest.mark.parametrize(
    ("name", "shape", "is_compensated"),
    [
        ("fcs/FCS_3.0_Fortessa_PBS_Specimen_001_A1_A01.fcs", (11585, 10), True),
        ("fcs/SG_2014-09-26_Duplicate_Names.fcs", (8129, 6), False),
        ("fcs/Sample_Well_A02.fcs", (37395, 7), False),
        ("fcs/cyflow_cube_8.fcs", (725, 9), False),
        ("fcs/data1.fcs", (13367, 7), False),
        ("fcs/index_sorted_example.fcs", (384, 12), True),
        ("cytof", (6000, 54), False),
    ],
)
def test_real_files(name, shape, is_compensated, real_file, caplog):
    assert rwb.read(real_file(name)).flat_points.shape == shape
    assert ("compensation" in caplog.text) == is_compensated


@pytest.mark.filterwarnings("ignore:FCS file .* incorrect data offset")
@pytest.mark.parametrize("folder", ["fcs", "cytof", "plate"])
def test_real_files_have_the_values_that_flowio_reads(folder, real_file):
    for path in real_file(folder).iterdir():
        events = flowio.FlowData(path, ignore_offset_error=True).as_array()
        found = rwb.read(path, columns=range(1, events.shape[1] + 1))
        np.testing.assert_allclose(found.flat_points, events, 1e-12, err_msg=path.name)


def test_a_damaged_file_is_refused_or_read_but_never_a_fault_of_ours(tmp_path):
    whole, refused = fcs(dtype=">u2", P1G=2, P2E="4,1"), 0
    for position in range(6, whole.index(b" " * 50)):
        content = bytearray(whole)
        content[position] = b"|09 -.e"[position % 7]
        try:
            rwb.read(put(tmp_path / "a.fcs", bytes(content)))
        except InputError:
            refused += 1
    assert refused


def with_offset(content, field, change):
    """Change one of the header's offsets: the two of TEXT, and then the two of DATA."""
    at = 10 + 8 * field
    return content[:at] + b"%8d" % (int(content[at : at + 8]) + change) + content[at + 8 :]


def test_floats_are_linear_whatever_their_scale_says(tmp_path):
    found = rwb.read(put(tmp_path / "a.fcs", fcs(P1E="4.07918,1")))
    np.testing.assert_array_equal(found.flat_points, EVENTS)


def test_events_that_overlap_the_keywords_are_refused(tmp_path):
    content = with_offset(fcs(TOT="", BEGINDATA="", ENDDATA=""), 2, -900)
    with pytest.raises(InputError, match="overlaps its TEXT"):
        rwb.read(put(tmp_path / "a.fcs", content))


@pytest.mark.parametrize(
    ("content", "message"),
    [(fcs(TOT="", end=-1), "11 bytes beyond"), (with_offset(fcs(), 1, -2), "past the end")],
    ids=["DATA", "TEXT"],
)
def test_a_segment_that_ends_too_early_gets_a_warning(content, message, tmp_path, caplog):
    rwb.read(put(tmp_path / "a.fcs", content))
    assert message in caplog.text


def test_a_nan_is_refused_with_its_channel(tmp_path):
    events = EVENTS.copy()
    events[4, 1] = np.nan
    with pytest.raises(InputError, match="event 5, channel 'CD3'"):
        rwb.read(put(tmp_path / "a.fcs", fcs(events)))
