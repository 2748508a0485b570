"""The kernel's limbs against flint's own polynomials."""

import random

import networkx as nx
import pytest
from flint import fmpz_poly
from hypothesis import given, strategies as st
from strategies import structured_systems

import relideal as r
from relideal.algebra.diagrams import kernel, polynomial_fold
from relideal.algebra.diagrams.operations import in_order, upside_down
from relideal.algebra.diagrams.polynomial_fold import fold_in_flint, fold_in_kernel
from relideal.systems.system import structure_of


def random_weights(diagram, seed, size):
    draw = random.Random(seed)

    def weight():
        return fmpz_poly([draw.choice([0, 1, draw.randint(-size, size)]) for _ in range(3)])

    return [[weight() for _ in layer.exponents] for layer in diagram.layers]


@given(structured_systems(), st.integers(0, 99), st.sampled_from([1, 300, 2**34]))
def test_any_weights(system, seed, size):
    diagram = structure_of(system).ideal(1)
    for each in diagram, diagram.complement():
        weights = random_weights(each, seed, size)
        assert fold_in_kernel(each, weights) == fold_in_flint(each, weights)


@pytest.mark.parametrize("size", [1, 1000, 2**34])
def test_coefficients_of_many_limbs(size, monkeypatch):
    monkeypatch.setattr(polynomial_fold, "_LIMBS_FOR_TWO", 100)
    diagram = structure_of(r.consecutive(3, 70)).ideal(1)
    weights = [[fmpz_poly([size, -1]), fmpz_poly([-size, -size])]] * 70
    found = fold_in_kernel(diagram, weights)
    assert found == fold_in_flint(diagram, weights)
    assert found.height_bits() > 62


@given(st.lists(st.integers(-9, 9), max_size=6), st.integers(0, 3))
def test_counts_and_powers_are_inverse(coefficients, spare):
    polynomial = fmpz_poly(coefficients)
    degree = max(polynomial.degree(), 0) + spare
    counts = polynomial_fold.in_counts(polynomial, degree)
    assert polynomial_fold.in_powers(counts, degree) == polynomial
    assert counts(1) == sum(c * 2 ** (degree - i) for i, c in enumerate(polynomial.coeffs()))


@pytest.mark.skipif(not kernel.COMPILED, reason="flint's polynomials are used instead")
def test_the_limit_on_memory():
    diagram = structure_of(r.network(nx.grid_2d_graph(8, 8), [(0, 0), (7, 7)])).ideal(1)
    weights = [[fmpz_poly([1]), fmpz_poly([0, 1])]] * len(diagram.layers)
    with r.limits(megabytes=1), pytest.raises(r.LimitError, match="folding the polynomial"):
        polynomial_fold.fold(diagram, weights)


@given(structured_systems())
def test_a_diagram_upside_down(system):
    diagram = structure_of(system).ideal(1)
    if (turned := upside_down(diagram)) is not None:
        expected = in_order(diagram, diagram.order[::-1])
        assert (turned.order, turned.size) == (expected.order, expected.size)
        weights = random_weights(diagram, 0, 5)
        weights = [[*row[1:], 1 - sum(row[1:])] for row in weights]
        assert fold_in_flint(turned, weights[::-1]) == fold_in_flint(diagram, weights)
