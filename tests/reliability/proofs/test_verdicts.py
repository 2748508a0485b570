"""Every verdict, against an oracle: Sturm's theorem in sympy, or enumeration."""

import random
import shutil
import subprocess
from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations, product

import oracles
import pytest
import sympy

import relideal as r

p = sympy.Symbol("p")
SMALL = [system for n in (1, 2, 3, 4) for system in r.coherent_systems(n)]


def reliability(system):
    n = len(system.names)
    sizes = Counter(sum(x) for x in oracles.box(system.max_states) if system.state(x))
    return sympy.Poly(sum(c * p**k * (1 - p) ** (n - k) for k, c in sizes.items()), p)


def rising(top, bottom):
    return top.diff() * bottom - top * bottom.diff()


GAPS = {
    "usual": lambda f, g: f - g,
    "hazard-rate": lambda f, g: rising(g, f),
    "reversed-hazard-rate": lambda f, g: rising(1 - g, 1 - f),
    "likelihood-ratio": lambda f, g: rising(g.diff(), f.diff()),
}


def check_sign(verdict, gap):
    odd = sympy.prod((f for f, k in gap.sqf_list()[1] if k % 2), start=sympy.Poly(1, p))
    inside = odd.count_roots(0, 1) - (odd(0) == 0) - (odd(1) == 0)
    assert verdict.holds is bool(not inside and gap(sympy.Rational(37, 101)) >= 0)
    assert verdict.holds or (0 < verdict.witness < 1 and gap(verdict.witness) < 0)


@pytest.mark.long
@pytest.mark.parametrize("order", GAPS)
def test_orders_between_lifetimes(order):
    for first, second in random.Random(order).sample(list(product(SMALL, repeat=2)), 80):
        check_sign(
            r.dominates(first, second, order), GAPS[order](*map(reliability, (first, second)))
        )


def test_ageing():
    for system in SMALL + list(r.coherent_systems(5))[::5]:
        h = reliability(system)
        check_sign(r.preserves_ifr(system), rising(h, h.diff() * p))


def test_a_root_that_only_touches():
    from flint import fmpz_poly

    from relideal.reliability.proofs.one_chance import decided

    touching = fmpz_poly([-1, 3]) ** 2
    assert decided([], touching).holds is True
    assert abs(decided([], 10**40 * touching - 1).witness - sympy.Rational(1, 3)) < 1e-20


def test_by_structure():
    rng = random.Random(0)
    systems = [
        r.k_out_of_n([3, 2], 3),
        r.k_out_of_n([2, 2], 2),
        r.k_out_of_n([1, 3], 3),
        r.consecutive([2, 1], 3),
    ]
    systems += [r.k_out_of_n([1, 1], 2)]
    pairs = [*permutations(systems, 2), *(rng.sample(SMALL, 2) for _ in range(80))]
    for pair in pairs:
        names = max((x.names for x in pair), key=len)
        states = (
            dict(zip(names, x, strict=True))
            for x in oracles.box([pair[0].max_states[0]] * len(names))
        )

        def falls_short(x, pair=pair):
            first, second = (each.state([x[name] for name in each.names]) for each in pair)
            return first < second

        verdict = r.dominates(*pair, "structure")
        assert verdict.holds is not any(map(falls_short, states))
        assert verdict.holds or falls_short(verdict.witness)


@pytest.mark.parametrize(
    "system",
    [
        *SMALL[8::3],
        r.consecutive([2, 1], 4),
        r.total(r.unit("a", [0, 1, 5]), r.unit("b", [0, 2, 3])),
    ],
)
def test_the_order_of_importance(system):
    def never_worse(a, b):
        swapped = (
            (x, oracles.forced(oracles.forced(x, a, x[b]), b, x[a]))
            for x in oracles.box(system.max_states)
        )
        return all(system.state(x) >= system.state(y) for x, y in swapped if x[a] > x[b])

    pairs = permutations(range(len(system.names)), 2)
    wanted = {(system.names[a], system.names[b]) for a, b in pairs if never_worse(a, b)}
    assert set(r.importance_order(system).edges) == wanted


def best_orders(system, chances):
    up = [x for x in oracles.box(system.max_states) if system.state(x)]
    whole = [int(x * 10**4) for x in chances]
    values = {
        order: sum(
            sympy.prod(whole[k] if a else 10**4 - whole[k] for k, a in zip(order, x, strict=True))
            for x in up
        )
        for order in permutations(range(len(chances)))
    }
    most = max(values.values())
    return {order for order, value in values.items() if value == most}


FIVE = list(r.coherent_systems(5))


@pytest.mark.parametrize(
    "system",
    [*SMALL[8::2], *FIVE[::20], *(pytest.param(x, marks=pytest.mark.long) for x in FIVE[1::3])],
)
def test_an_invariant_arrangement(system):
    verdict, rng = r.invariant_assignment(system), random.Random(0)
    if verdict.holds:
        for _ in range(8):
            chances = sorted(Fraction(rng.randrange(10**4), 10**4) for _ in system.names)
            assert verdict.order in best_orders(system, chances)
    else:
        assert verdict.holds is False
        assert not set.intersection(*(best_orders(system, x) for x in verdict.witness))


def test_the_known_results_for_a_line():
    assert r.invariant_assignment(r.consecutive(2, 7)).order in [
        (0, 6, 2, 4, 3, 5, 1),
        (1, 5, 3, 4, 2, 6, 0),
    ]
    assert r.invariant_assignment(r.consecutive(3, 6)).holds is False


@pytest.mark.long
def test_an_undecided_claim_is_no_truth_value():
    verdict = r.invariant_assignment(r.consecutive(2, 10))
    assert (verdict.holds, verdict.order[:2] in [(0, 9), (1, 8)]) == (None, True)
    with pytest.raises(r.InputError, match="undecided"):
        bool(verdict)


def test_the_catalogue_has_each_shape_once():
    def shape(paths):
        return min(
            sorted(tuple(x[i] for i in order) for x in paths) for order in permutations(range(4))
        )

    vectors = oracles.box([1] * 4)[1:]
    every = (x for k in range(1, 7) for x in combinations(vectors, k))
    shapes = (
        shape(x)
        for x in every
        if all(map(any, zip(*x, strict=True))) and len(oracles.minimal(x)) == len(x)
    )
    assert sorted(tuple(shape(x.minimal_paths())) for x in SMALL[8:]) == sorted(
        set(map(tuple, shapes))
    )
    assert len(FIVE) == 180


@pytest.mark.long
def test_the_catalogue_of_six():
    assert sum(1 for _ in r.coherent_systems(6)) == 16143


def test_signatures():
    for system in SMALL:
        h = reliability(system).as_expr()
        assert (
            sympy.expand(sum(a * p**i for i, a in enumerate(system.minimal_signature(), 1)) - h)
            == 0
        )
        assert (
            sympy.expand(
                sum(b * (1 - p) ** i for i, b in enumerate(system.maximal_signature(), 1)) + h
            )
            == 1
        )
    system, works = r.consecutive([2, 1], 4), {}
    for x in oracles.box(system.max_states):
        key = tuple(tuple(own.count(a) for a in range(3)) for own in (x[::2], x[1::2]))
        works.setdefault(key, []).append(system.state(x) >= 1)
    assert system.survival_signature(list("abab"), 1) == {
        k: Fraction(sum(x), len(x)) for k, x in works.items()
    }
    lifted = r.series("a", r.parallel("b", "c", max_state=2), max_state=2)
    assert lifted.survival_signature(level=2)[((1, 0, 2),)] == Fraction(2, 3)


def test_a_hasse_diagram_has_only_the_covers():
    axes = r.plot_order(r.coherent_systems(3), "likelihood-ratio")
    assert (len(axes.texts), len(axes.lines)) == (5, 4)
    assert [x.get_text() for x in r.plot_order(r.importance_order(SMALL[4])).texts] == [
        "x3",
        "x1\n= x2",
    ]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_proofs_fit_the_page(tmp_path):
    odd = r.series("a_1 & b", "50%")
    verdicts = [
        *(r.dominates(r.k_out_of_n(6, 14), r.consecutive(3, 13), order) for order in GAPS),
        *(r.dominates(*pair, "structure") for pair in permutations([odd, r.series("50%")])),
        *map(r.invariant_assignment, [r.consecutive(2, 6), r.consecutive(3, 6)]),
        r.preserves_ifr(SMALL[6]),
    ]
    body = "\n\n".join(verdict.proof.latex() for verdict in verdicts)
    (tmp_path / "p.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}\n{body}\n\\end{{document}}",
        "utf-8",
    )
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "p.tex"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, "Overfull" in done.stdout) == (0, False), done.stdout[-1500:]
