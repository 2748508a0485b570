import csv
import io
from fractions import Fraction

import openpyxl
import pytest
from hypothesis import given, settings, strategies as st

from relideal import systems as s
from relideal.reliability import InputError, Model, read_table

THREE = s.k_out_of_n([3, 2, 2], 3)
HUANG = [[0.1, 0.2, 0.3, 0.4], [0.1, 0.1, 0.2, 0.6], [0.1, 0.2, 0.4, 0.3]]
PAIR = s.series("pump", "Válvula")


@pytest.fixture
def read(tmp_path):
    def read(text, system=PAIR, **options):
        (tmp_path / "t.csv").write_bytes(text.encode())
        return Model(system, read_table(tmp_path / "t.csv", system, **options))

    return read


@st.composite
def saved_tables(draw):
    """A system, its rows, and the cells as someone might have typed them."""
    n, best = draw(st.integers(1, 4)), draw(st.integers(1, 3))
    names = ["pump A", "Válvula", "b;c, d", "e7"][:n]
    cuts = st.lists(st.integers(0, 100), min_size=best, max_size=best).map(sorted)
    rows = [
        [Fraction(b - a, 100) for a, b in zip([0, *c], [*c, 100], strict=True)]
        for c in (draw(cuts) for _ in names)
    ]
    style = draw(
        st.sampled_from(
            [
                lambda v: str(float(v)),
                lambda v: str(float(v)).replace(".", ","),
                str,
                lambda v: f"{v * 100} %",
                lambda v: f"{float(v):.2E}",
            ]
        )
    )
    state_label = draw(st.sampled_from([None, "{}", "State {}", "P(X={})", "p{}"]))
    name_label = draw(
        st.sampled_from(
            [None, lambda i: names[i], lambda i: names[i].upper(), lambda i: f"Component {i + 1}"]
        )
    )
    states = draw(st.permutations(range(best + 1))) if state_label else range(best + 1)
    order = draw(st.permutations(range(n))) if name_label else range(n)
    cells = [
        [*([name_label(i)] if name_label else []), *(style(rows[i][a]) for a in states)]
        for i in order
    ]
    if state_label:
        cells.insert(
            0,
            [draw(st.sampled_from(["", "name"]))] * bool(name_label)
            + [state_label.format(a) for a in states],
        )
    if draw(st.booleans()):
        cells = [list(column) for column in zip(*cells, strict=True)]
    above = draw(st.sampled_from([[], [["Table IV"], []], [[], []]]))
    return s.k_out_of_n(1, n, max_state=best, names=names), rows, [*above, *cells, []]


def assert_read_or_asked(path, system, rows):
    try:
        outcome = list(map(list, read_table(path, system)))
    except InputError as error:
        square = len(rows) in (len(rows[0]), len(rows[0]) - 1, len(rows[0]) + 1)
        asks = ("`layout" in str(error) and square) or "`header" in str(error)
        outcome = rows if asks else str(error)
    assert outcome == rows


@pytest.mark.long
@settings(max_examples=500)
@given(
    saved_tables(),
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_text_tables(tmp_path_factory, case, delimiter, end, encoding):
    system, rows, cells = case
    csv.writer(text := io.StringIO(), delimiter=delimiter, lineterminator=end).writerows(cells)
    (path := tmp_path_factory.getbasetemp() / "t.csv").write_bytes(text.getvalue().encode(encoding))
    assert_read_or_asked(path, system, rows)


@settings(max_examples=25)
@given(saved_tables())
def test_workbooks(tmp_path_factory, case):
    system, rows, cells = case
    book = openpyxl.Workbook()
    for row in cells:
        book.active.append(
            [None, *(float(c) if c.replace(".", "", 1).isdigit() else c for c in row)]
        )
    book.save(path := tmp_path_factory.getbasetemp() / "t.xlsx")
    assert_read_or_asked(path, system, rows)


@pytest.mark.parametrize(
    "text",
    [
        "TABLE IV\nCOMPONENT PROBABILITIES\n\nState\tComponent\t\t\n\t1\t2\t3\n0\t0.1\t0.1\t0.1\n1\t0.2\t0.1\t0.2\n2\t0.3\t0.2\t0.4\n3\t0.4\t0.6\t0.3\n",
        ",0,1,2,3\n0,.1,.2,.3,.4\n1,.1,.1,.2,.6\n2,.1,.2,.4,.3\n",
        "0.1  0.2 0.3 0.4\n 0.1 0.1 0.2 0.6\n0.1 0.2 0.4 0.3\nSource: Huang",
        "sep=;\nPumps, plant A\nA;0,1;0,2;0,3;0,4\nB;0,1;0,1;0,2;0,6\nC;0,1;0,2;0,4;0,3",
        "pump,p0,p1,p2,p3,Total\nA,.1,.2,.3,.4,1\nB,.1,.1,.2,.6,1\nC,.1,.2,.4,.3,1",
        "P(X>=1),P(X>=2),P(X>=3)\n.9,.7,.4\n.9,.8,.6\n.9,.7,.3",
        "state 0 (%),state 1 (%),state 2 (%),state 3 (%)\n10,20,30,40\n10,10,20,60\n10,20,40,30",
        '"p3","p2","p1","p0"\n"1",.4,.3,.2,.1\n"2",.6,.2,.1,.1\n"3",.3,.4,.2,.1',
    ],
)
def test_huangs_table(read, text):
    assert read(text, THREE) == Model(THREE, HUANG)


@pytest.mark.parametrize(
    ("text", "words", "options", "rows"),
    [
        ("0.3,0.7\n0.7,0.3", None, {}, [[0.3, 0.7], [0.7, 0.3]]),
        ("Working,Failed\n0.9,0.1\n0.8,0.2", None, {}, [[0.1, 0.9], [0.2, 0.8]]),
        ("q,1 - q\nr,1 - r", None, {}, [["q", "1 - q"], ["r", "1 - r"]]),
        ("0,1\n0.2,0.8", "header = false", {"header": False}, [[0, 1], [0.2, 0.8]]),
        (
            "red,green\n0.9,0.1\n0.8,0.2",
            "`states`",
            {"states": ["Green", "red"]},
            [[0.1, 0.9], [0.2, 0.8]],
        ),
        ("s1,s2\n0.9,0.1\n0.8,0.2", "`states`", {"states": ["s2", "s1"]}, [[0.1, 0.9], [0.2, 0.8]]),
        (
            "pump,.333,.666\nVálvula,0,1",
            "0.999.*normalize",
            {"normalize": True},
            [["1/3", "2/3"], [0, 1]],
        ),
    ],
)
def test_what_a_key_settles(read, text, words, options, rows):
    if words:
        with pytest.raises(InputError, match=words):
            read(text)
    assert read(text, **options) == Model(PAIR, rows)


def test_a_square_table_that_reads_both_ways(read):
    system, text = s.k_out_of_n([1, 2], 3), ".2,.3,.5\n.5,.2,.3\n.3,.5,.2"
    with pytest.raises(InputError, match="layout"):
        read(text, system)
    assert read(text, system, layout="columns") == Model(
        system, [[0.2, 0.5, 0.3], [0.3, 0.2, 0.5], [0.5, 0.3, 0.2]]
    )


def test_components_with_fewer_states(read):
    system = s.from_function(max, [2, 1])
    assert read(".2,.3,.5\n.4,.6", system) == Model(system, [[0.2, 0.3, 0.5], [0.4, 0.6]])
    with pytest.raises(InputError, match="has no state 2"):
        read(".2,.3,.5\n.4,.3,.3", system)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("pump,.1,.9\nvalve,.2,.8", "unknown component 'valve'"),
        ("pump,.1,.9\npump,.2,.8", "'pump' is listed twice"),
        ("pump,.1,.9\nVálvula,,.8", "row 2, column 2 is empty"),
        ("pump,.1,.9\nVálvula,.3,.8", "Válvula.*row 2.*1.1"),
        (".1,.9\n.2,.8\n.3,.7", "t.csv"),
        ("down,up\n.1,.9", "t.csv"),
        ("P(X<=0),P(X<=1)\n.1,.9\n.2,.8", "`states`"),
        ("", "do not fit 0 rows"),
    ],
)
def test_bad_tables(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_sheets_and_formulas(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "t.xlsx"
    for sheet, last in ((book.active, 0.8), (book.create_sheet("new"), "=1-A2")):
        sheet.append([0.1, 0.9])
        sheet.append([0.2, last])
    book.save(path)
    assert Model(PAIR, read_table(path, PAIR, sheet="Sheet")).reliability() == Fraction("0.72")
    with pytest.raises(InputError, match="B2 has a formula with no saved value"):
        read_table(path, PAIR, sheet="new")
    book["new"]["B2"] = 0.8
    book.save(path)
    with pytest.raises(InputError, match="`sheet`"):
        read_table(path, PAIR)


@pytest.mark.parametrize(
    "text",
    [
        "state 1,state 0,Component\n0.8,0.2,Válvula\n0.9,0.1,pump",
        "Válvula,State,pump,Total\n0.8,1,0.9,\n0.2,0,0.1,",
        "name,0,1\nVa\u0301lvula,0.2,0.8\npump,0.1,0.9",
    ],
)
def test_labels_in_any_column_and_any_normal_form(read, text):
    assert read(text) == Model(PAIR, [[0.1, 0.9], [0.2, 0.8]])


def test_a_missing_value_is_no_symbol(read):
    with pytest.raises(InputError, match="row 3, column 2 has no value: N/A"):
        read("name,P(X>=1)\npump,0.9\nVálvula,N/A")


def test_a_stray_byte_does_not_garble_the_rest(tmp_path):
    (tmp_path / "t.csv").write_bytes("Übersicht über\n".encode() + b"\xe9\n0.1,0.9\n0.2,0.8")
    with pytest.raises(InputError, match="line 2: a byte is not UTF-8"):
        read_table(tmp_path / "t.csv", PAIR)
