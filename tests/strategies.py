from fractions import Fraction
from itertools import product

from hypothesis import strategies as st
from oracles import below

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
