"""Parts lists as engineers keep them. What could change the answer is used, or is told."""

import zipfile
from fractions import Fraction

import openpyxl
import pandas as pd
import pytest

import relideal as r
from relideal import InputError, InputWarning, Model
from relideal.reliability.command import main
from relideal.reliability.reading.units import Unit, mentions_a_unit, unit_of

PAIR = r.series("a", "b")
PER_MILLION = Model(PAIR, [r.exponential(1.2e-4), r.exponential(3e-5)])
REPAIRED = Model(PAIR, [r.repairable(mttf=43800, mttr=8), r.repairable(mttf=87600, mttr=4)])
CHANCES = Model(PAIR, r.failures([0.005, 0.002]))


@pytest.fixture
def read(tmp_path):
    def model(content, system=PAIR, formats=(), merge=(), **keys):
        path = tmp_path / ("t.csv" if isinstance(content, str) else "t.xlsx")
        if isinstance(content, str):
            path.write_text(content, encoding="utf-8")
        else:
            book = openpyxl.Workbook()
            for row in content:
                book.active.append(row)
            for cell, shown in dict(formats).items():
                book.active[cell].number_format = shown
            for cells in merge:
                book.active.merge_cells(cells)
            book.save(path)
        return Model(system, r.read_table(path, system, **keys))

    return model


@pytest.mark.parametrize(
    ("unit", "texts"),
    [
        (("hour", -1, 1), ["1/h", "/hr", "h^-1", "h⁻¹", "[h-1]", "failures per hour", "f/h"]),
        (("hour", -1, "1e-9"), ["FIT", "in FITs", "per 10⁹ h", "1e-9/h", "per billion hours"]),
        (
            ("hour", -1, "1e-6"),
            ["FPMH", "×10⁻⁶/h", "E-06/h", "10-6 h-1", "per 1,000,000 hours", "1/h x 1.0E-6"],
        ),
        (("hour", -1, "1e-5"), ["%/1000 h", "% per kh"]),
        (("year", -1, 1), ["per year", "1/a", "/yr", "per annum"]),
        (("hour", 1, 1000), ["1000 h", "khrs", "thousand hours"]),
        (("minute", 1, 1), ["min.", "in minutes"]),
        (("", 0, "1e-6"), ["x 10^-6", "per million", "0.000001"]),
        (None, ["", "m", "km", "Stunden", "per 106 hours", "10E-6/h", "h/year", "2 h", "1", "MW"]),
    ],
)
def test_units(unit, texts):
    expected = unit and Unit(*unit[:2], Fraction(unit[2]))
    assert {text: unit_of(text) for text in texts} == dict.fromkeys(texts, expected)


def test_what_mentions_a_unit():
    assert all(map(mentions_a_unit, ["in %", "Raten in FIT", "x1000", "10⁻⁶", "(h)", "per year"]))
    assert not any(map(mentions_a_unit, ["2026-10-15", "Plant E5", "best fit", "Table 3 (a copy)"]))


@pytest.mark.parametrize(
    "text",
    [
        "name,failure rate (1/h)\na,1.2e-4\nb,0.00003",
        "name,FPMH\na,120\nb,30",
        "name,failure rate （FPMH）\na,120\nb,30",
        "name,FIT rate\na,120000\nb,30000",
        "name;λ [FIT]\na;120 000\nb;30'000",
        "name,Failure rate λ (10⁻⁶/h)\na,120\nb,30",
        "name,failures per million hours\na,120\nb,30",
        "name,failure rate (%/1000 h)\na,12%\nb,3",
        "name,failure rate\nunit,1e-6/h\na,120\nb,30",
        "name,failure rate (1/h)\n,× 1e-6\na,120\nb,30",
        "name,failure rate (FPMH)\n,per million hours\na,120\nb,30",
        ",FPMH\nname,failure rate\na,120\nb,30",
        "name,failure rate\na,120 FPMH\nb,3e-5/h",
        "name,failure rate\na,1.2×10⁻⁴\nb,3*10-5",
        "name;failure rate\na;1,2 x 10^-4 /h\nb;30000 FIT",
        "name,failure rate,unit\na,120,FPMH\nb,30000,FIT",
        "name,unit,a,b\nfailure rate,FPMH,120,30",
        "Feed line\nNo.,Tag,Part description,FPMH,Notes\n1,a,Pump,120,new in 2 years\n2,b,Valve,30,",
    ],
)
def test_rates(read, text):
    assert read(text) == PER_MILLION


@pytest.mark.parametrize(
    "text",
    [
        "name,MTBF (years),MTTR (hours)\na,5,8\nb,10,4",
        "name,MTBF/a,MTTR/min\na,5,480\nb,10,240",
        "name,λ (1/yr),µ (1/h)\na,0.2,0.125\nb,0.1,0.25",
        "name,MTBF,MTTR\n,years,h\na,5,8\nb,10,4",
        ",years,hours\nname,MTBF,MTTR\na,5,8\nb,10,4",
        "name,MTBF (h),MTTR (h)\na,60 months,8\nb,87600,4h",
        "name,MTBF,MTTR\na,5 years,8 h\nb,10 years,4 h\n\nChecked by QA",
        "Feed line\nname,MTBF (y),MTTR (h)\na,5,8\nb,10,4\nSource,handbook",
        "name,MTBF,unit,MTTR,unit\na,5,years,8,h\nb,3650,days,4,h",
    ],
)
def test_several_units_become_hours(read, text):
    assert read(text) == REPAIRED


def test_one_unit_is_kept_unless_another_is_asked(read, tmp_path, capsys):
    text = "name,MTBF (years)\na,2\nb,2"
    assert read(text).mean_time() == 1
    assert read(text, time_unit="days").mean_time() == 365
    assert read("name,MTBF (cycles)\na,2\nb,m").mean_time().subs("m", 2) == 1
    assert read("name,failure rate\na,1/a\nb,1/a").mean_time().subs("a", 2) == 1
    read(text)
    model = 'system = {type = "blocks", structure = {series = ["a", "b"]}}\n[components]\n'
    for key, told in ("", "years"), ('time_unit = "h"', "hours"):
        (tmp_path / "m.toml").write_text(f'{model}file = "t.csv"\n{key}')
        main(["check", str(tmp_path / "m.toml")])
        assert f"t.csv: times are in {told}" in capsys.readouterr().out


@pytest.mark.parametrize(
    "text",
    [
        "part,η (h),β,γ (days),MTTF (h)\na,80,2.1,1,\nb,,,,4",
        "part,η (h),β,location,MTTFHours\na,80,2.1,24,\nb,,,,4",
        "part,Weibull shape,Weibull scale,location,MTTF\na,2.1,80,24,\nb,,,,4",
        "part,Scale parameter (η),Shape (β),t0,MTTF\na,80,2.1,24,-\nb,-,-,-,4",
    ],
)
def test_weibulls(read, text):
    laws = [r.weibull(scale=80, shape=2.1, location=24), r.exponential(0.25)]
    assert read(text) == Model(PAIR, laws)


def test_picking_columns(read):
    text = (
        "uid,bus,FOR (%),MTTF Hr,Dauer (Jahre),mttr_min\nb,1,0.2,87600,10,240\na,2,0.5,43800,5,480"
    )
    assert read(text, columns={"unreliability": "FOR (%)"}, percent=True) == CHANCES
    assert read(text, columns={"name": "uid", "MTTF": "MTTF Hr", "MTTR": "mttr_min"}) == REPAIRED
    assert read(text, columns={"mttf (years)": "Dauer (Jahre)", "mttr": "mttr_min"}) == REPAIRED
    for columns, told in [
        ({"MTTF": "Dauer (Jahre)"}, "Jahre"),
        ({"MTTF": "MTTF Hour"}, "did you mean 'MTTF Hr'"),
        ({"uid": "name"}, "unknown column"),
        ({"price": "bus"}, "unknown meaning"),
        (["uid"], "mapping"),
    ]:
        with pytest.raises(InputError, match=f"(?i){told}"):
            read(text, columns=columns)


def test_one_row_serves_the_copies(read):
    system = r.series("b", r.parallel(r.copies("a", 3)))
    found = read("name,q\na,0.1\nb,0.2\na[2],0.5", system)
    assert found == Model(system, r.failures([0.2, 0.1, 0.5, 0.1]))


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("name;MTBF\na;8,760\nb;2", "thousands"),
        ("name;MTBF\na;1.200.000\nb;50.000", "thousands"),
        ("name,MTTF,failure rate\na,1,1\nb,2,2", "is no law"),
        ("name,failure rate\na,-1\nb,2", r"\(a\).*negative"),
        ("name,MTBF (years),MTTR\na,1,1\nb,2,2", "no unit of time"),
        ("name,MTBF\na,1 year\nb,2", "no unit of time"),
        ("name,MTBF (cycles),MTTR (h)\na,1,1\nb,2,2", "cycles"),
        ("name,MTBF (FIT)\na,1\nb,2", "no unit that"),
        ("name,MTBF (Jahre)\na,1\nb,2", "no unit that"),
        ("name,failure rate x 10^6 (1/h)\na,1\nb,2", "no unit that"),
        ("name,failure rate (1/h)\n,per year\na,1\nb,2", "no unit that"),
        ("name,MTBF\n,Jahre\na,1\nb,2", "no label"),
        ("name,failure rate,Qty\na,1,2\nb,2,1", "copies"),
        ("name,mu,sigma\na,1,2\nb,2,1", "."),
    ],
)
def test_refusals(read, text, told):
    with pytest.raises(InputError, match=told):
        read(text)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("name,λ,Stück\na,1,4\nb,2,2", "'Stück' is not understood"),
        ("name,λ,β\na,1,0.1\nb,2,0.1", "'β' is not understood"),
        ("name,λ,No.\na,1,4\nb,2,2", "'No.' is not understood"),
        ("name,λ,Units\na,1,1\nb,2,2", "'Units' is not understood"),
        ("name,λ,Unit\na,1,pro Jahr\nb,2,pro Jahr", "'Unit' is not understood"),
        ("name,notes,λ\na,FIT,1\nb,,2", "'notes' is not understood"),
        ("name,λ,total\na,1,4\nb,2,2", "'total' is not understood"),
        ("name,scale,shape,location\na,1,2,roof\nb,1,2,yard", "'location' is not understood"),
        ("name,MTBF,FIT\na,1e9,1\nb,5e8,2", "'FIT' is not understood"),
        ("name,R,cost\na,0.9,0.5\nb,0.8,0.25", "'cost' is not understood"),
        ("name,R,N\na,0.9,1\nb,0.8,1", "'N' is not understood"),
        ("name,λ,notes\na,1,rate in FIT\nb,2,", "may give the unit"),
        ("name,MTBF (h),mu,MTTR (h)\na,9,2,3\nb,8,2,3", "'mu' is not understood"),
        ("Plant A\nname\tλ\tmass\trepair rate\na\t2.5\t1\t1\nb\t1.5\t2\t2", "'mass'|Plant A"),
        ("name,q,MTTR\na,0.1,8\nb,0.1,4", "'MTTR' is not understood"),
        ("Raten pro Jahr\nname,λ\na,1\nb,2", "Raten pro Jahr.*may give the unit"),
        ("All times in years\nname,MTBF (h)\na,1\nb,2", "holds a unit"),
        ("name,MTBF,MTTR\na,1,1\nb,2,2\nMTBF en ans", "may give the unit"),
        ("name,λ\na,1 # FIT\nb,2", "holds a unit"),
        ("name,q\na,0.5\nb,0.2\nNote,all × 1e-3", "holds a unit"),
        ("in ppm\nname,q\na,0.5\nb,0.2", "holds a unit"),
        ("name;MTBF\na;50.000\nb;8", "thousands"),
        ("name,MTBF,notes\na,50,000\nb,800,new", "thousands"),
        ("name,MTBF\na,2000-1000\nb,800", "difference"),
        ("name,MTBF,MTTR\na,50,8\nb,80,", "never repaired"),
    ],
)
def test_warnings(read, text, told):
    with pytest.warns(InputWarning, match=told) as caught:
        read(text)
    assert {each.filename for each in caught} == {__file__}


def test_what_settles_a_warning(read):
    read("Raten pro Jahr\nname,λ,Stück\na,1,4\nb,2,2", skip=[1, "Stück"])
    read("name,MTBF,MTTR\na,50.125,0.5\nb,80,-")
    read("Reliability at 1000 h\nname,R\na,0.5\nb,0.2\nSource: tests of 2026-10-15")


def test_a_scale_in_the_heading_of_probabilities(read):
    with pytest.warns(InputWarning, match="holds a unit"):
        read("name,q (ppm)\na,0.5\nb,0.2", meaning="unreliability")


def test_a_data_frame():
    frame = pd.DataFrame({"MTBF (years)": [5.0, 10.0], "MTTR [h]": [8, 4]}, index=["a", "b"])
    assert Model(PAIR, frame) == REPAIRED
    with pytest.warns(InputWarning, match="'Pcs'.*drop labels"):
        Model(PAIR, frame.assign(Pcs=[4, 2]))


ROWS = [["name", "MTBF", "MTTR"], ["a", 5, 8], ["b", 10, 4]]


def test_number_formats(read):
    shown = {"B2": '0" yr"', "B3": r"0\ \a;[Red]-0", "C2": '0.0 "h"_)', "C3": 'General" hours"'}
    assert read(ROWS, formats=shown) == REPAIRED
    with pytest.warns(InputWarning, match="read in hours"):
        assert read(ROWS, formats={"C2": '0" h"'}) == read(ROWS)
    for unclear in '0" Std."', '0.0," kh"':
        with pytest.warns(InputWarning, match="row 2, column 2 is shown with"):
            read(ROWS, formats={"B2": unclear})


@pytest.mark.parametrize(
    ("shown", "scale"),
    [
        *[(x, 1) for x in ("0%", "0.0 %", "0.00%;[Red]-0.00%", "0.0%_)", "%0.0", "0.0E+0%")],
        *[(x, 100) for x in ('0.0"%"', r"0.0\%", '0.0" %"')],
    ],
)
def test_percent_formats(read, shown, scale):
    rows = [["name", "q (%)"], ["a", 0.005 * scale], ["b", 0.002 * scale]]
    assert read(rows, formats={"B2": shown, "B3": shown}) == CHANCES


def test_merged_cells(read):
    rows = [["Pumps"], ["name", "MTBF", "MTTR"], [None, "h"], ["a", 5, 8], ["b", 10]]
    found = read(rows, merge=["A1:C1", "A2:A3", "B3:C3", "C4:C5"])
    assert found == Model(PAIR, [r.repairable(mttf=x, mttr=8) for x in (5, 10)])


def test_empty_formulas_formats_and_other_sheets(tmp_path):
    book = openpyxl.Workbook()
    for row in ["name", "q", "notes"], ["a", 0.005, '=""'], ["b", 0.002]:
        book.active.append(row)
    for row in range(1, 2000):
        book.active.cell(500 * row, 16384).number_format = "0.0"
    book.create_sheet().append(["Values in %"])
    book.save(tmp_path / "new.xlsx")
    with pytest.raises(InputError, match="C2 has a formula with no saved value"):
        r.read_table(tmp_path / "new.xlsx", PAIR)
    path = tmp_path / "computed.xlsx"
    with zipfile.ZipFile(tmp_path / "new.xlsx") as new, zipfile.ZipFile(path, "w") as computed:
        for name in new.namelist():
            computed.writestr(name, new.read(name).replace(b'<c r="C2"', b'<c r="C2" t="str"'))
    with pytest.warns(InputWarning, match="Values in %"):
        assert Model(PAIR, r.read_table(path, PAIR)) == CHANCES


NAMED = r.series("=a", "-b, c")


@pytest.mark.parametrize(
    ("system", "laws"),
    [
        (NAMED, ["1/3", "p*q"]),
        (NAMED, "max(0, 1 - t)"),
        (NAMED, [r.repairable("1/3", "μ"), r.weibull(scale="a", shape=2.5)]),
        (NAMED, [r.standby([1, "a"], switch=0.9), "exp(-t)"]),
        (
            r.series("a", max_state=2),
            r.transitions({(2, 1): 1, (1, 0): "1/7"}, start=[0, 0.5, 0.5]),
        ),
        (r.parallel(r.series("a", max_state=2), r.series("b")), [[0.1, 0.2, 0.7], [0.1, 0.9]]),
        (r.series(2, 1), None),
        (r.parallel(r.copies("a", 2)), r.tail_symbols(named=True)),
    ],
)
def test_its_own_csv(read, system, laws):
    model = Model(system, laws)
    assert read(model.components().csv(), system) == model


def test_its_own_csv_at_an_instant(read):
    with pytest.warns(InputWarning, match="sets an instant"):
        read(PER_MILLION.subs(t=5).components().csv())
