"""The one renewal sum, and the growth rate that goes with a reproduction number."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from epibrief.core.numeric import Array, first_true


def renewal_sum(counts: Array, weights: Array) -> Array:
    """For each day t, the sum over lags s of ``counts[t - s] * weights[s]``, on the last axis."""
    days = counts.shape[-1]
    weights = weights[:days]
    if counts.ndim == 1:
        return np.convolve(counts, weights)[:days]
    # Rows are laid end to end with zeros between, so that one call does them all.
    padded = np.zeros((len(counts), days + len(weights) - 1))
    padded[:, :days] = counts
    return np.convolve(padded.ravel(), weights)[: padded.size].reshape(padded.shape)[:, :days]


def forward_sum(values: Array, weights: Array) -> Array:
    """For each day t, the sum over lags s of ``values[t + s] * weights[s]``, on the last axis."""
    return renewal_sum(values[..., ::-1], weights)[..., ::-1]


def window_sum(values: Array, window: int) -> Array:
    """Sums over the `window` days that end on each day."""
    # Not a difference of running totals, which loses small sums that follow large ones.
    return renewal_sum(values, np.ones(window))


def growth_rate(r: float, discount: Callable[[float], float]) -> float:
    """The daily growth rate for R above 1, given ``discount(rate) = E[exp(-rate * T)]``.

    T is the generation time; this solves the Euler-Lotka equation ``R * discount(rate) = 1``.
    """
    fastest = 100.0
    if r * discount(fastest) > 1:
        return math.inf
    return first_true(lambda rate: r * discount(rate) <= 1, 0, fastest)
