"""What generated code needs beyond its language's own functions."""

from collections.abc import Mapping, Sequence

import sympy
from flint import arb

from ...algebra.support.balls import Evaluation
from ...algebra.support.polynomials import Expr
from ..rings.rows import Entry, Row, as_expression


class PhaseChance(sympy.Function):  # type: ignore[misc]
    """(phase, time, start, rates row by row): an entry of what `phases_at` returns."""


class GammaTail(sympy.Function):  # type: ignore[misc]
    """(shape, x, upper): a regularised incomplete gamma function."""

    is_positive = True

    def ball(self, evaluation: Evaluation) -> arb:
        shape, x = map(evaluation.ball, self.args[:2])
        return x.gamma_upper(shape, 1) if self.args[2] else x.gamma_lower(shape, 1)


def chain_entries(
    states: Sequence[int], rates: Mapping[tuple[int, int], Entry], start: Row, time: Expr, best: int
) -> Row:
    phases = range(len(states))
    matrix = sympy.Tuple(
        *(as_expression(rates.get((a, b), sympy.S.Zero)) for a in phases for b in phases)
    )
    chances = [
        PhaseChance(k, time, sympy.Tuple(*map(as_expression, start)), matrix) for k in phases
    ]
    return tuple(
        sympy.Add(*(chances[k] for k in phases if states[k] == a)) for a in range(best + 1)
    )


POWER = """def power(base, exponent):
    try:
        return float(base) ** exponent
    except ArithmeticError:
        return math.inf
"""

GAMMA_IN_PYTHON = """def gamma_tail(a, x, upper):
    # The smaller tail: by its series below the mean, and by Legendre's fraction above it.
    if x <= 0:
        return float(upper)
    series, terms, rest = x < a + 1, int(200 + 15 * math.sqrt(a)), 0.0
    for n in range(terms, 0, -1):
        rest = x / (a + n) * (1 + rest) if series else n * (a - n) / (x + 2 * n + 1 - a + rest)
    front = math.exp(a * math.log(x) - x - math.lgamma(a))
    tail = front * (1 + rest) / a if series else front / (x + 1 - a + rest)
    return 1 - tail if series == bool(upper) else tail
"""

GAMMA_IN_C = """#ifndef RELIDEAL_GAMMA_TAIL
#define RELIDEAL_GAMMA_TAIL
/* The smaller tail: by its series below the mean, and by Legendre's fraction above it. */
static double gamma_tail(double a, double x, int upper) {
    if (x <= 0) return upper;
    const int series = x < a + 1;
    double rest = 0;
    for (int n = 200 + 15*sqrt(a); n > 0; n--)
        rest = series ? x/(a + n)*(1 + rest) : n*(a - n)/(x + 2*n + 1 - a + rest);
    const double front = exp(a*log(x) - x - lgamma(a));
    const double tail = series ? front*(1 + rest)/a : front/(x + 1 - a + rest);
    return series == upper ? 1 - tail : tail;
}
#endif
"""

PHASES_IN_PYTHON = """def phases_at(t, start, rates):
    # The law of a Markov process: a short step, squared again and again. Nothing cancels.
    n = len(start)
    each = range(n)
    leaving = [sum(rates[i * n : i * n + n]) for i in each]
    fastest, halvings = max(leaving), 0
    while fastest * t > 0.5 or 2**halvings < n:
        t, halvings = t / 2, halvings + 1
    jumps = [[t * rates[i * n + j] for j in each] for i in each]
    for i in each:
        jumps[i][i] = t * (fastest - leaving[i])

    def times(a, b):
        return [[sum(a[i][k] * b[k][j] for k in each) for j in each] for i in each]

    moves = [[float(i == j) for j in each] for i in each]
    for term in range(18, 0, -1):
        moves = times(jumps, moves)
        moves = [[(i == j) + moves[i][j] / term for j in each] for i in each]
    for _ in range(halvings):
        moves = [[x / sum(row) for x in row] for row in times(moves, moves)]
    return [sum(start[i] * moves[i][j] / sum(moves[i]) for i in each) for j in each]
"""

PHASES_IN_C = """#ifndef RELIDEAL_PHASES_AT
#define RELIDEAL_PHASES_AT
/* The law of a Markov process: a short step, squared again and again. Nothing cancels. */
static void phases_at(int n, double t, const double *start, const double *rates, double *law) {
    double leaving[n], jumps[n][n], moves[n][n], next[n][n], fastest = 0;
    int halvings = 0;
    for (int i = 0; i < n; i++) {
        leaving[i] = law[i] = 0;
        for (int j = 0; j < n; j++) leaving[i] += rates[i*n + j];
        fastest = fmax(fastest, leaving[i]);
    }
    for (; halvings < 2100 && (fastest*t > 0.5 || ldexp(1, halvings) < n); halvings++) t /= 2;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            jumps[i][j] = t*(i == j ? fastest - leaving[i] : rates[i*n + j]);
            moves[i][j] = i == j;
        }
    /* The terms of the series while `term` is positive, and then the squares. */
    for (int term = 18; term > -halvings; term--) {
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) {
                next[i][j] = 0;
                for (int k = 0; k < n; k++)
                    next[i][j] += (term > 0 ? jumps : moves)[i][k]*moves[k][j];
            }
        for (int i = 0; i < n; i++) {
            double sum = 0;
            for (int j = 0; j < n; j++) sum += next[i][j];
            for (int j = 0; j < n; j++)
                moves[i][j] = term > 0 ? (i == j) + next[i][j]/term : next[i][j]/sum;
        }
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) law[j] += start[i]*moves[i][j];
}
#endif
"""

# By how a call of each begins.
IN_PYTHON = {"power(": POWER, "gamma_tail(": GAMMA_IN_PYTHON, "phases_at(": PHASES_IN_PYTHON}
IN_C = {"gamma_tail(": GAMMA_IN_C, "phases_at(": PHASES_IN_C}
