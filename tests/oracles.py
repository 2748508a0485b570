"""Definitions by enumeration, and the papers' recursions. Nothing here uses a diagram."""

from fractions import Fraction
from functools import cache
from itertools import combinations, groupby, product
from math import prod

import mpmath


def box(max_states):
    return list(product(*(range(m + 1) for m in max_states)))


def below(x, y):
    return all(a <= b for a, b in zip(x, y, strict=True))


def minimal(vectors):
    vectors = set(vectors)
    return {x for x in vectors if not any(y != x and below(y, x) for y in vectors)}


def maximal(vectors):
    vectors = set(vectors)
    return {x for x in vectors if not any(y != x and below(x, y) for y in vectors)}


def lcm(vectors):
    return tuple(map(max, zip(*vectors, strict=True)))


def forced(x, i, state):
    return (*x[:i], state, *x[i + 1 :])


def independent_masses(rows):
    states = box([len(row) - 1 for row in rows])
    return {x: prod(row[a] for row, a in zip(rows, x, strict=True)) for x in states}


def markov_masses(matrices, start):
    return {
        x: sum(
            weight * prod(m[a][b] for m, a, b in zip(matrices, (first, *x), x, strict=False))
            for first, weight in enumerate(start)
        )
        for x in box([len(matrix[0]) - 1 for matrix in matrices])
    }


def chance(masses, holds):
    return sum((mass for x, mass in masses.items() if holds(x)), Fraction(0))


def distribution(phi, masses, top):
    return [chance(masses, lambda x, j=j: phi(x) == j) for j in range(top + 1)]


def longest_run(flags, circular):
    flags = list(flags)
    runs = groupby(flags * 2 if circular else flags)
    return min(len(flags), max((len(list(run)) for flag, run in runs if flag), default=0))


def threshold_state(x, k, kind, count=sum):
    """φ of a k-out-of-n system; with `count` as the longest run, of a consecutive one."""

    def holds(level):
        if kind == "G":
            return count([a >= level for a in x]) >= k[level - 1]
        return count([a < level for a in x]) < k[level - 1]

    return max((level for level in range(1, len(k) + 1) if holds(level)), default=0)


def huang_at_least(k, chances):
    """Huang, Zuo and Wu's recursion (2): R(n, k) = p_n R(n − 1, k − 1) + q_n R(n − 1, k)."""

    @cache
    def at_least(n, k):
        if k == 0 or n < k:
            return int(k == 0)
        return chances[n - 1] * at_least(n - 1, k - 1) + (1 - chances[n - 1]) * at_least(n - 1, k)

    return at_least(len(chances), k)


def subset_sums(vectors, value):
    """Natvig's S_k: the values of the lcms of all sets of k vectors, added."""
    sizes = range(1, len(vectors) + 1)
    return [sum(value(lcm(subset)) for subset in combinations(vectors, k)) for k in sizes]


def huang_state(j, k, rows):
    """P(φ = j) of a decreasing G system, by the recursion (14) of Huang, Zuo and Wu.

    It adds the chances of all counts of components in the states j..M that give j.
    """

    @cache
    def exactly(counts, n):
        if min(counts) < 0 or sum(counts) > n:
            return 0
        if n == 0:
            return 1
        fewer = (forced(counts, a, count - 1) for a, count in enumerate(counts))
        reaching = sum(p * exactly(c, n - 1) for p, c in zip(rows[n - 1][j:], fewer, strict=True))
        return reaching + sum(rows[n - 1][:j]) * exactly(counts, n - 1)

    return sum(
        exactly(counts, len(rows))
        for counts in box([len(rows)] * (len(k) - j + 1))
        if sum(counts) >= k[j - 1]
        and all(sum(counts[a:]) < k[j + a - 1] for a in range(1, len(counts)))
    )


def akiba_failure(j, k, rows):
    """P(φ < j) of a consecutive F system, by theorem 1 of Akiba et al., from the last component.

    For each level, x is the current run below it; k + 1 marks a long run that lies earlier.
    """
    levels, needs = range(j, len(k) + 1), k[j - 1 :]

    @cache
    def chance_of(i, x):
        if i == 0:
            return int(not any(x))
        going = [
            level for level, run, need in zip(levels, x, needs, strict=True) if 0 < run <= need
        ]
        ended = [level for level, run in zip(levels, x, strict=True) if run == 0]
        own = sum(rows[i - 1][max(ended, default=0) : min(going, default=None)])
        before = [
            (need, need + 1) if run > need else (run - 1,) if run else range(need)
            for run, need in zip(x, needs, strict=True)
        ]
        return own and own * sum(chance_of(i - 1, y) for y in product(*before))

    return sum(chance_of(len(rows), x) for x in product(*((need, need + 1) for need in needs)))


class JointChain:
    """The Markov chain of all the components together, by plain matrices with 50 digits."""

    def __init__(self, system, moves, starts):
        self.mp = mp = mpmath.MPContext()
        mp.dps = 50
        self.vectors = list(box(system.max_states))
        self.levels = list(map(system.state, self.vectors))
        size = len(self.vectors)
        self.rates, self.start = mp.zeros(size), mp.zeros(1, size)
        self.start[self.vectors.index(tuple(starts))] = 1
        for row, x in enumerate(self.vectors):
            for i, own in enumerate(moves):
                for (a, b), rate in own.items():
                    if x[i] == a:
                        self.rates[row, self.vectors.index((*x[:i], b, *x[i + 1 :]))] += (
                            mp.mpmathify(rate)
                        )
                        self.rates[row, row] -= mp.mpmathify(rate)

    def at(self, t):
        return self.start * self.mp.expm(self.rates * self.mp.mpmathify(t))

    def steady(self):
        equations = self.rates.T
        equations[0, :] = 1
        return self.mp.lu_solve(equations, self.mp.unitvector(len(self.vectors), 1)).T

    def working(self, level):
        return [k for k, own in enumerate(self.levels) if own >= level]

    def chances(self, law, level):
        up = self.working(level)
        return sum(law[k] for k in up), sum(law[k] for k in range(len(law)) if k not in up)

    def frequency(self, law, level):
        up = self.working(level)
        return sum(law[a] * self.rates[a, b] for a in up for b in range(len(law)) if b not in up)

    def _within(self, level):
        up = self.working(level)
        rates = self.mp.matrix([[self.rates[a, b] for b in up] for a in up])
        return self.mp.matrix([[self.start[k] for k in up]]), rates

    def survival(self, level, t):
        start, rates = self._within(level)
        return sum(start * self.mp.expm(rates * self.mp.mpmathify(t)))

    def mean_time(self, level):
        start, rates = self._within(level)
        return sum(start * (-rates) ** -1)
