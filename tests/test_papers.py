"""The papers' numbers, as printed but for the misprints that docs/papers.md lists."""

from fractions import Fraction
from itertools import permutations
from pathlib import Path

import pytest
import sympy
from hypothesis import given, strategies as st
from oracles import akiba_failure, huang_state
from strategies import rows_for

from relideal.reliability import Model, iid, load, markov
from relideal.systems import consecutive, k_out_of_n

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.mark.parametrize(
    ("k", "table"),
    [
        (
            [1, 2, 3],
            [
                "000",
                "100 110 111 200 210 211 300 310 311",
                "220 221 222 320 321 322 330 331 332",
                "333",
            ],
        ),
        (
            [3, 2, 1],
            [
                "000 100 200 110 210",
                "111 211",
                "220 221 222",
                "300 310 311 320 321 322 330 331 332 333",
            ],
        ),
        (
            [2, 2, 2],
            [
                "000 100 200 300",
                "110 111 210 211 310 311",
                "220 221 222 320 321 322",
                "330 331 332 333",
            ],
        ),
    ],
)
def test_huangs_structure_tables(k, table):
    system = k_out_of_n(k, 3)
    listed = {
        x: j
        for j, cell in enumerate(table)
        for word in cell.split()
        for x in permutations(map(int, word))
    }
    assert len(listed) == 64
    assert {x: system.state(x) for x in listed} == listed


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("huang-6", "0.001 0.351 0.64 0.008"),
        ("huang-7", "0.1331 0.0856 0.1701 0.2673 0.3439"),
        ("huang-8", "0.11 0.064 0.43 0.396"),
        ("huang-8-from-table", "0.11 0.064 0.43 0.396"),
        ("pascual-ortigosa-3-2", "0.002 0.318 0.68"),
        ("boulahia-1", "0.068 0.7505 0.1815"),
    ],
)
def test_worked_examples(name, printed):
    assert list(load(EXAMPLES / f"{name}.toml").distribution()) == list(
        map(Fraction, printed.split())
    )


@given(st.lists(st.integers(1, 7), min_size=3, max_size=3), rows_for([3] * 7))
def test_huangs_recursion_for_decreasing_systems(k, rows):
    k = sorted(k, reverse=True)
    assert list(Model(k_out_of_n(k, 7), rows).distribution()[1:]) == [
        huang_state(j, k, rows) for j in (1, 2, 3)
    ]


@pytest.mark.long
@given(st.lists(st.integers(1, 4), min_size=3, max_size=3), rows_for([3] * 12))
def test_akibas_recursion(k, rows):
    model = Model(consecutive(k, 12), rows)
    assert [model.unreliability(j) for j in (1, 2, 3)] == [
        akiba_failure(j, k, rows) for j in (1, 2, 3)
    ]


SIX = [6, 5, 4, 3, 2, 1], [0.05, 0.05, 0.1, 0.1, 0.2, 0.2, 0.3]


@pytest.mark.parametrize(
    ("k", "row", "printed"),
    [
        ([3, 2, 1], [0.1, 0.2, 0.3, 0.4], {8: 0.999345, 12: 0.999983, 15: 0.999999, 20: 1, 100: 1}),
        (
            [6, 5, 4, 3, 2],
            [0.05, 0.05, 0.1, 0.1, 0.2, 0.5],
            {8: 0.785156, 12: 0.907959, 15: 0.951263, 20: 0.983109, 100: 1},
        ),
        (*SIX, {8: 0.999934, 10: 0.999994, 15: 1, 20: 1, 100: 1}),
    ],
)
def test_akibas_table_1(k, row, printed):
    found = {
        n: Model(consecutive(k, n), iid(row), exact=False).unreliability(len(k)) for n in printed
    }
    assert found == pytest.approx(printed, abs=5.01e-7)


AKIBA_2 = """
6 0.000019 0.004160 0.083700 0.671875 0.999271
7 0.000028 0.005440 0.102090 0.734375 0.999781
8 0.000037 0.006720 0.120122 0.785156 0.999934
9 0.000046 0.007998 0.137797 0.826172 0.999980
10 0.000055 0.009274 0.155116 0.859375 0.999994
20 0.000145 0.021947 0.310275 0.983109 1.000000
30 0.000235 0.034459 0.436940 0.997971 1.000000
40 0.000325 0.046810 0.540344 0.999756 1.000000
50 0.000415 0.059003 0.624758 0.999971 1.000000
60 0.000505 0.071040 0.693669 0.999996 1.000000
70 0.000595 0.082923 0.749926 1.000000 1.000000
80 0.000685 0.094654 0.795851 1.000000 1.000000
90 0.000775 0.106235 0.833342 1.000000 1.000000
100 0.000865 0.117668 0.863948 1.000000 1.000000
"""


@pytest.mark.parametrize("line", AKIBA_2.strip().splitlines())
def test_akibas_table_2(line):
    n, *printed = line.split()
    model = Model(consecutive(SIX[0], int(n)), iid(SIX[1]), exact=False)
    assert [f"{model.unreliability(j):.6f}" for j in range(2, 7)] == printed


BOULAHIA_1 = """
10 4 3 0.0002071763 0.13342191280 0.8663709109
10 5 3 0.0013698082 0.13225928090 0.8663709109
10 6 4 0.0084395255 0.26531485150 0.7262456230
10 6 5 0.0094690450 0.44387722540 0.5466537296
15 5 4 0.0000010609 0.07440229886 0.9255966402
15 7 5 0.0000831322 0.15466683570 0.8452500321
15 8 6 0.0005412759 0.27127122260 0.7281875015
15 8 7 0.0005575429 0.41640144220 0.5830410149
20 7 6 0.0000000783 0.06870243220 0.9312974895
20 9 7 0.0000046993 0.13104703960 0.8689482611
20 10 9 0.0000293583 0.33736341170 0.6626072300
20 12 10 0.0007354415 0.46896212730 0.5303024312
20 15 10 0.0309837102 0.43871385880 0.5303024312
"""


@pytest.mark.parametrize("line", BOULAHIA_1.strip().splitlines())
def test_boulahias_table_1(line):
    n, *k = map(int, line.split()[:3])
    later = [[0.15, 0.5, 0.35], [0.1, 0.3, 0.6]]
    matrices = [[[0.25, 0.45, 0.3], *later]] * 5 + [[[0.15, 0.55, 0.3], *later]] * 10
    matrices += [[[0.2, 0.55, 0.25], [0.1, 0.45, 0.45], [0.05, 0.3, 0.65]]] * 5
    found = Model(k_out_of_n(k, n), markov(matrices[:n], 2), exact=False).distribution()
    assert list(found) == pytest.approx(list(map(float, line.split()[3:])), abs=1e-9)


def test_boulahias_generating_functions():
    model, (t, u) = load(EXAMPLES / "boulahia-1.toml"), sympy.symbols("t u")
    psi = (500 + 6300 * t + 29975 * t**2 + 63225 * t**3) / 10**5
    assert model.count_generating_function({1: t}) == psi
    gamma = model.count_generating_function({1: t, 2: u})
    assert gamma.subs(u, 1) == psi
    assert gamma.coeff(t, 3) == (8250 + 17550 * u + 19275 * u**2 + 18150 * u**3) / 10**5
