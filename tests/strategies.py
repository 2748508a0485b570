from fractions import Fraction
from itertools import count, product

import sympy
from hypothesis import strategies as st
from oracles import below

from relideal import systems as s
from relideal.systems import from_paths


def generator_lists(variables=3, exponent=3, most=6):
    return st.lists(st.tuples(*[st.integers(0, exponent)] * variables), max_size=most)


def rows(states, least=0):
    weights = st.lists(st.integers(least, 6), min_size=states, max_size=states).filter(any)
    return weights.map(lambda each: [Fraction(w, sum(each)) for w in each])


def rows_for(max_states, least=0):
    return st.tuples(*(rows(m + 1, least) for m in max_states)).map(list)


def matrices_for(max_states):
    before = [1, *max_states[:-1]]
    each = (rows_for([m] * (b + 1)) for b, m in zip(before, max_states, strict=True))
    return st.tuples(*each).map(list)


@st.composite
def systems(draw, uniform=False, most=4):
    """A random monotone system, and its structure function from the definition."""
    top, n = draw(st.integers(1, 3)), draw(st.integers(1, most))
    best = [top] * n if uniform else draw(st.lists(st.integers(1, 3), min_size=n, max_size=n))
    vectors = st.sampled_from(list(product(*(range(m + 1) for m in best)))[::-1])
    levels = [draw(st.lists(vectors, min_size=j == 0, max_size=3)) for j in range(top)]

    def phi(x):
        reached = (j for j, paths in enumerate(levels, 1) if any(below(y, x) for y in paths))
        return max(reached, default=0)

    return from_paths(levels, best), phi


@st.composite
def typed_rows(draw, max_states):
    """Rows of a few types, with entries such as 0, 1, 1e-300 and 1 − 1e-16 among them."""
    sizes = st.sampled_from([1] * 8 + [Fraction(1, 10**power) for power in (16, 20, 100, 300)])

    def row(states):
        weights = [weight * draw(sizes) for weight in draw(rows(states))]
        return [weight / sum(weights) for weight in weights]

    number = draw(st.sampled_from([1, 2, 3, 8]))
    types = {m: [row(m + 1) for _ in range(number)] for m in sorted(set(max_states))}
    return [draw(st.sampled_from(types[m])) for m in max_states]


@st.composite
def families(draw, top, most=5):
    """A system of any family, whose components and levels have the states 0..top."""
    n = draw(st.integers(1, most))
    k = draw(st.lists(st.integers(1, n), min_size=top, max_size=top))
    edges = st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), max_size=n - 1)
    vectors = st.lists(st.tuples(*[st.integers(0, top)] * n), max_size=3)
    sets = st.lists(st.sets(st.integers(1, n)), min_size=1, max_size=3)
    kinds = "counts counts counts equal sum line graph flow paths cuts sets within grid rule"
    match draw(st.sampled_from(kinds.split() + ["tree"] * (top == 1))):
        case "counts":
            system = s.k_out_of_n(k, n, draw(st.sampled_from("GF")))
        case "equal":
            sums = draw(st.lists(st.integers(1, 3 * n * top), min_size=top, max_size=top))
            system = s.state_sum(sorted(sums), n, top, [3] * n)
        case "sum":
            weights = [1, *draw(st.lists(st.integers(0, 4), min_size=n - 1, max_size=n - 1))]
            sums = draw(st.lists(st.integers(1, sum(weights) * top), min_size=top, max_size=top))
            system = s.state_sum(sorted(sums), n, top, weights)
        case "line":
            system = s.consecutive(k, n, draw(st.sampled_from("GF")), draw(st.booleans()))
        case "graph":
            keys = {"failing": draw(st.sampled_from(["edges", "both"])), "max_state": top}
            keys["terminals_fail"] = n > 2 and draw(st.integers(0, 3)) == 0
            system = s.network([(0, 1), *draw(edges)], [0, 1], directed=draw(st.booleans()), **keys)
        case "flow":
            keys = {"capacities": range(top + 1), "demands": range(1, top + 1)}
            system = s.flow_network([(0, 1), *draw(edges)], 0, 1, **keys)
        case "within":
            sizes = [draw(st.integers(need, n)) for need in k]
            system = s.within(k, sizes, n, draw(st.sampled_from("GF")))
        case "grid":
            shape = (2, n // 2) if n > 1 else (1, 1)
            blocks = [[draw(st.integers(1, side)) for side in shape] for _ in k]
            system = s.lattice(blocks, shape, draw(st.sampled_from("GF")))
        case "rule":
            system = s.from_rule(n, 0, lambda seen, a: max(seen - 1, a), lambda seen: seen, top)
        case "paths":
            system = from_paths([draw(vectors) for _ in k], [top] * n)
        case "cuts":
            system = s.from_cuts([draw(vectors) for _ in k], [top] * n)
        case "sets":
            system = s.barlow_wu(draw(sets), top, names=[f"x{i}" for i in range(1, n + 1)])
        case "tree":
            gates = [{"and": [f"e{i}" for i in sorted(each)] or [False]} for each in draw(sets)]
            system = s.fault_tree({"top": {"atleast": min(k[0], 2), "of": ["e1", *gates]}})
    return system.dual() if draw(st.integers(0, 3)) == 0 else system


@st.composite
def structured_systems(draw, top=None):
    """A family alone, or nested in blocks and in other families, with or without sharing."""
    binary, top = top == 1, top or draw(st.integers(1, 3))
    if draw(st.booleans()):
        return draw(families(top, most=7))
    fresh, sharing = (f"c{i}" for i in count()), draw(st.booleans())

    def named(system):
        names = [next(fresh) for _ in system.names]
        if sharing and draw(st.booleans()):
            names[0] = draw(st.sampled_from(["a", "b"]))
        return system.renamed(names)

    def part(depth):
        kind = draw(st.integers(0, 4 if depth else 1))
        if kind == 0:
            fewer = not binary and draw(st.integers(0, 3)) == 0
            return s.series(next(fresh)) if fewer else named(s.series("x", max_state=top))
        if kind == 1:
            return named(draw(families(top, most=3)))
        if kind == 2:
            outer, inner = named(draw(families(top, most=3))), part(depth - 1)
            return outer.substitute({outer.names[-1]: inner} if inner.max_level == top else {})
        parts = [part(depth - 1) for _ in range(draw(st.integers(2, 3)))]
        if sharing and draw(st.integers(0, 3)) == 0:
            parts.append(parts[0])
        block = s.at_least(draw(st.integers(1, len(parts))), parts)
        return block.dual() if draw(st.integers(0, 4)) == 0 else block

    return part(2)


def random_formula(rng, depth):
    """In a, b and t, with a value wherever they are positive."""
    if not depth:
        a, b, t = sympy.symbols("a b t")
        decay, root = sympy.exp(-a * t), sympy.sqrt(a + b)
        leaves = [a, b, t, 1, 2, sympy.Rational(-3, 7), root, 1 / root, sympy.sqrt(2), sympy.log(b)]
        leaves += [decay, decay**2, sympy.exp(-t * (a + b)), sympy.exp(123 * t / 1000 / b)]
        leaves += [sympy.gamma(a), 2 ** (-1 / b), (a / 3 + b) ** t, (t / a) ** (b - 1)]
        return sympy.sympify(rng.choice(leaves))
    first, second = (random_formula(rng, depth - 1) for _ in range(2))
    return rng.choice([first + second, first - second, first * second, first / (5 + second**2)])
