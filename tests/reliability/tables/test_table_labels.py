"""A table is understood, or refused with the key that settles it."""

from fractions import Fraction

import openpyxl
import pytest

from relideal import InputError, Model, k_out_of_n, read_table, series

PAIR = {"type": "blocks", "structure": {"series": ["pump", "valve"]}}


@pytest.fixture
def working(with_file):
    def each(text, system=PAIR, **keys):
        model = with_file("t.csv", text, system, {"file": "t.csv", **keys})
        return [row[-1] for row in model.components().rows]

    return each


RIGHT = [Fraction(9, 10), Fraction(8, 10)]


@pytest.mark.parametrize(
    "text",
    [
        "component,reliability\npump,0.9\nvalve,0.8\n",
        "Item;Availability (%)\nValve;80\nPump;90\n",
        "Component;Failure probability\npump;0,1\nvalve;0,2\n",
        "name,q\npump,10%\nvalve,20%\n",
        "name\tUnavailability\npump\t1e-1\nvalve\t1/5\n",
        "part,probability of failure on demand\npump,0.1\nvalve,0.2\n",
        "part,P(not working)\npump,0.1\nvalve,0.2\n",
        "part,P(no failure)\npump,0.9\nvalve,0.8\n",
        "part,Reliability at 1000 h\npump,0.9\nvalve,0.8\n",
        "part,R(t)\npump,0.9\nvalve,0.8\n",
        "part,P(X=0)\npump,0.1\nvalve,0.2\n",
        "reliability\n0,9\n0,8\n",
        "component,pump,valve\nreliability,0.9,0.8\n",
        "component,P(working),P(failed)\npump,0.9,0.1\nvalve,0.8,0.2\n",
        "component,p,q\npump,0.9,0.1\nvalve,0.8,0.2\n",
        "component,State 1 (working),State 0 (failed)\npump,0.9,0.1\nvalve,0.8,0.2\n",
        "Teil;Zustand 1;Zustand 0\npump;0,9;0,1\nvalve;0,8;0,2\n",
        "component,working,failed,source\npump,0.9,0.1,handbook\nvalve,0.8,0.2,test 4\n",
        ",component,working,failed\n1,pump,0.9,0.1\n0,valve,0.8,0.2\n",
        "Unnamed: 0,component,reliability\n0,valve,0.8\n1,pump,0.9\n",
        "#,component,reliability\n1,valve,0.8\n2,pump,0.9\n",
        "# component,working,failed\npump,0.9,0.1\n# the old one,0.5,0.5\nvalve,0.8,0.2 # new\n",
        "# name working failed\npump 0.9 0.1\nvalve 0.8 0.2\n",
        '"component" "reliability"\n"1" "pump" 0.9\n"2" "valve" 0.8\n',
        'ID,Name,Description,Qty,Reliability\n17,valve,"Gate, 5"" wide",1,0.8\n12,pump,Feed pump,1,0.9\n',
        "component,state,probability\npump,0,0.1\npump,1,0.9\nvalve,1,0.8\nvalve,0,0.2\n",
        "State;Probability (%);Component\nup;90;pump\ndown;10;pump\nup;80;valve\ndown;20;valve\n",
        "component,status,probability\npump,failed,0.1\nvalve,failed,0.2\n",
        "Failure data, plant A\n\ncomponent,reliability\npump,0.9\n\nvalve,0.8\n\nSource: our tests\n",
        "component working failed\npump\t0.9\t0.1\nvalve\t0.8\t0.2",
        "c,FailureProbability\npump,0.1\nvalve,0.2",
        "c,State 0 (none),State 1 (full)\npump,0.1,0.9\nvalve,0.2,0.8",
        "Data of plant A\npump,0.1,0.9\nvalve,0.2,0.8\n",
    ],
)
def test_ordinary_tables(working, text):
    assert working(text) == RIGHT


@pytest.mark.parametrize(
    ("text", "words", "keys"),
    [
        ("component,value\npump,0.1\nvalve,0.2", "'value'.*`meaning", {"meaning": "unreliability"}),
        ("component,p\npump,0.9\nvalve,0.8", "'p'.*`meaning", {"meaning": "reliability"}),
        (",0\npump,0.9\nvalve,0.8", "`meaning", {"meaning": "reliability"}),
        ("pump,0.9\nvalve,0.8", "`meaning", {"meaning": "reliability"}),
        ("c,failure risk\npump,0.1\nvalve,0.2", "`meaning", {"meaning": "unreliability"}),
        ("c,1 - reliability\npump,0.1\nvalve,0.2", "`meaning", {"meaning": "unreliability"}),
        ("c,P(at least 1 failure)\npump,0.1\nvalve,0.2", "`meaning", {"meaning": "unreliability"}),
        ("c,reliability\npump,90\nvalve,80", "`percent = true`", {"percent": True}),
        ("c,reliability %\npump,0.9\nvalve,0.8", "`percent", {"percent": False}),
        ("c,reliability\npump,0.9\nvalve,0.8\nspare,0.5", "'spare'.*`skip`", {"skip": ["Spare"]}),
        (
            "c,reliability,availability\npump,.9,.99\nvalve,.8,.98",
            "`skip`",
            {"skip": ["availability"]},
        ),
        ("c,reliability,beta\npump,.9,.1\nvalve,.8,.1", "'beta'.*`skip`", {"skip": ["beta"]}),
        ("c,reliability,quantity\npump,.9,2\nvalve,.8,1", "copies.*`skip`", {"skip": ["quantity"]}),
        ("Teil defekt intakt\npump,0.1,0.9\nvalve,0.2,0.8", r"`skip = \[1\]`", {"skip": [1]}),
        (
            "c,State 0 (working),State 1 (failed)\npump,.9,.1\nvalve,.8,.2",
            "`states`",
            {"states": ["State 1 (failed)", "State 0 (working)"]},
        ),
        (
            "c,0 failures,1 failure\npump,.9,.1\nvalve,.8,.2",
            "`states`",
            {"states": ["1 failure", "0 failures"]},
        ),
        (
            "c,0 (intakt),1 (defekt)\npump,.9,.1\nvalve,.8,.2",
            "`states`",
            {"states": ["1 (defekt)", "0 (intakt)"]},
        ),
        (",working,failed\nc,0,1\npump,.9,.1\nvalve,.8,.2", "`skip`|`states`", {"skip": [2]}),
    ],
)
def test_what_a_key_settles(working, text, words, keys):
    with pytest.raises(InputError, match=words):
        working(text)
    assert working(text, **keys) == RIGHT


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# name working failed\npump,0.9,0.1\nvalve,0.8,0.2", "line 1.*may be a header"),
        ("up / down\n\n\npump,0.9,0.1\nvalve,0.8,0.2", "line 1.*may be a header"),
        ("pump,0.9,0.1\nvalve,0.8,0.2\nThe columns are working and failed", "line 3"),
        (",working,\npump,0.9,0.1\nvalve,0.8,0.2", "no heading"),
        ("component,reliability\npump,0,9\nvalve,0,8", "decimals"),
        ("component,reliability,notes\npump,0,9\nvalve,0,8", "decimals"),
        (
            "c,Mode 0 (in service),Mode 1 (out of service)\npump,.9,.1\nvalve,.8,.2",
            "`states`|header",
        ),
        ("name;running;out of order\npump,.9,.1\nvalve,.8,.2", "may be a header"),
        ("c,0 trips,1 trips\npump,.9,.1\nvalve,.8,.2", "`states`"),
        ("c,q ‰\npump,.1\nvalve,.2", "`meaning"),
        ("component,reliability\npump,0.9", "nothing is given for \\['valve'\\]"),
        ("component,reliability\nC1,0.9\nC2,0.8", "unknown component 'C1'"),
        (",component,reliability\n0,pmp,0.9\n1,vlv,0.8", "unknown component 'pmp'"),
        ("reliability,equipment\n0.8,Ventil\n0.9,Pumpe", "unknown component 'Ventil'"),
        ("component,reliability\npump,n/a\nvalve,0.8", "row 2, column 2 has no value"),
        ("component,reliability\npump,1-Mar\nvalve,0.8", "holds a date"),
        ("component,reliability\npump,0.95-0.9\nvalve,0.8", "holds a range"),
        ('component,reliability\npump,"0.9\nvalve,0.8', "line 2: a quotation mark"),
        ("component,state,p\npump,0,.1\npump,0,.9\nvalve,1,1", "the state '0' twice"),
        ("component,state,p\npump,0,.1\npump,1,.9\nvalve,1,.8", "valve.*sum to 0.8"),
    ],
)
def test_refusals(working, text, words):
    with pytest.raises(InputError, match=words):
        working(text)


def test_names_never_fall_back_to_places(working):
    shuffled = {"type": "blocks", "structure": {"series": ["x2", "x1"]}}
    assert working("c,reliability\nX_1,0.8\nx 02,0.9", shuffled) == RIGHT
    with pytest.raises(InputError, match="unknown component '1'"):
        working("c,reliability\n1,0.8\n2,0.9", shuffled)
    with pytest.raises(InputError, match="unknown component 'C1'"):
        working(
            "c,reliability\nC1,0.8\nC2,0.9",
            {"type": "blocks", "structure": {"series": ["C2", "C3"]}},
        )
    unnamed = {"type": "k-out-of-n", "k": 1, "n": 2}
    with pytest.raises(InputError, match="different orders"):
        working("id,name,reliability\n2,valve,0.8\n1,pump,0.9", unnamed)


def test_long_form_may_leave_out_a_state_that_never_occurs(tmp_path):
    (tmp_path / "t.csv").write_text("name,state,p\nx1,0,.5\nx1,2,.5\nx2,1,1")
    system = k_out_of_n([1, 2], 2)
    assert read_table(tmp_path / "t.csv", system) == [(0.5, 0, 0.5), (0, 1, 0)]


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["насос", "клапан"], "cp1251"),
        (["泵", "阀门"], "gbk"),
        (["ポンプ", "弁"], "shift_jis"),
        (["złącze", "zawór"], "cp1250"),
    ],
)
def test_other_code_pages(working, names, encoding):
    system = {"type": "k-out-of-n", "k": 1, "n": 2, "names": names}
    data = f"name,reliability\n{names[1]},0.8\n{names[0]},0.9".encode(encoding)
    with pytest.raises(InputError, match="`encoding`"):
        working(data, system)
    assert working(data, system, encoding=encoding) == RIGHT
    with pytest.raises(InputError, match="unknown encoding 'rot13'"):
        working(data, system, encoding="rot13")


def test_western_text_needs_no_key(working):
    title = "Données à l’été – « Größe », não, Jäähdytys, 5 m³, 20 °C, ±1, º\n"
    assert (
        working(f"{title}\nname,failed,working\npump,.1,.9\nvalve,.2,.8".encode("cp1252")) == RIGHT
    )


def test_a_workbook_shows_percentages(tmp_path):
    book = openpyxl.Workbook()
    for row in (["component", "failure probability (%)"], ["a", 0.001], ["b", 0.07]):
        book.active.append(row)
    book.active["B2"].number_format = book.active["B3"].number_format = "0.0%"
    book.save(tmp_path / "t.xlsx")
    system = series("a", "b")
    assert Model(system, read_table(tmp_path / "t.xlsx", system)).reliability() == Fraction(
        "0.92907"
    )
