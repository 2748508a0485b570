"""A Markov process in floats. Nothing here subtracts, so small probabilities keep their digits
even where some rates are 10^10 times the others.

`rates[..., i, j]` leads from phase i to phase j; the first axis is for the points.
"""

import numpy as np

from ...algebra.support.arrays import Array
from ...algebra.support.budget import require_memory
from ...algebra.support.progress import Progress

_TERMS = 18
_BLOCK = 48


def transient(rates: Array, start: Array, time: Array) -> Array:
    """The law at a time, indexed [point, phase]."""
    return np.asarray((start[:, None] @ transition_matrices(rates, time))[:, 0])


def transition_matrices(rates: Array, time: Array) -> Array:
    """The chance of each phase at a time, from each phase at 0.

    A short step is a Poisson mixture of the powers of a stochastic matrix, and squaring it
    doubles the time. Each square is scaled to be stochastic again, or its error would double too.
    """
    count, size = len(time), rates.shape[-1]
    require_memory(40 * count * size**2, "the Markov process", "fewer points")
    leaving = rates.sum(axis=-1)
    fastest = np.maximum(leaving.max(axis=-1), 1e-300)
    jumps = rates / fastest[:, None, None]
    jumps[:, np.arange(size), np.arange(size)] = 1 - leaving / fastest[:, None]
    with np.errstate(divide="ignore"):
        # So many steps that a way through every phase has about one jump in each.
        least = np.maximum(np.log2(fastest) + np.log2(time) + 1, np.log2(size))
    halvings = np.ceil(least).astype(int)
    (a, first), (b, second) = np.frexp(fastest), np.frexp(time)
    step = np.ldexp(a * b, first + second - halvings)[:, None, None]
    moves = np.broadcast_to(np.eye(size), jumps.shape)
    with Progress("solving the Markov process", _TERMS + int(halvings.max(initial=0))) as progress:
        for term in range(_TERMS, 0, -1):
            moves = np.eye(size) + (step / term * jumps) @ moves
            progress.advance()
        moves = _stochastic(moves)
        while len(going := np.flatnonzero(halvings > 0)):
            squared = _stochastic(moves[going] @ moves[going])
            settled = (squared == moves[going]).all(axis=(1, 2))
            moves[going], halvings[going] = squared, np.where(settled, 0, halvings[going] - 1)
            progress.advance()
    return moves


def powers(matrices: Array, counts: Array) -> Array:
    """Of stochastic matrices, by squaring."""
    found = np.broadcast_to(np.eye(matrices.shape[-1]), matrices.shape)
    while counts.any():
        found = np.where((counts % 2 == 1)[:, None, None], _stochastic(found @ matrices), found)
        matrices, counts = _stochastic(matrices @ matrices), counts // 2
    return found


def _stochastic(matrices: Array) -> Array:
    return np.asarray(matrices / matrices.sum(axis=-1, keepdims=True))


def stationary(rates: Array) -> Array:
    """The steady state, by Grassmann, Taksar and Heyman's elimination. All must lead to phase 0."""
    rates, size = rates.copy(), rates.shape[-1]
    with np.errstate(all="ignore"):
        for k in Progress("solving the Markov process").over(range(size - 1, 0, -1)):
            rates[:, :k, k] /= rates[:, k, :k].sum(axis=-1, keepdims=True)
            first = k - k % _BLOCK
            # What lies above this block waits, and is updated by one product of matrices.
            rates[:, first:k, :k] += rates[:, first:k, k, None] * rates[:, None, k, :k]
            rates[:, :first, first:k] += rates[:, :first, k, None] * rates[:, None, k, first:k]
            if k == first:
                block = slice(first, first + _BLOCK)
                rates[:, :first, :first] += rates[:, :first, block] @ rates[:, block, :first]
        weights = np.zeros(rates.shape[:-1])
        weights[:, 0] = 1
        for k in range(1, size):
            weights[:, k] = (weights[:, :k] * rates[:, :k, k]).sum(axis=-1)
            weights /= np.maximum(weights[:, k, None], 1)
        return _stochastic(weights)


def times_spent(rates: Array, start: Array) -> Array:
    """At one point, the mean time in each phase but the last, before it comes to that one.

    By the renewal argument: if the last phase is left for phase a at the rate start[a], the time
    in a is P(a) / P(last) in the steady state.
    """
    renewed = rates.copy()
    renewed[-1, :-1] = start
    (shares,) = stationary(renewed[None, ::-1, ::-1])
    with np.errstate(all="ignore"):
        return np.asarray(shares[:0:-1] / shares[0])
