"""How many others one case infects: negative binomial, with Poisson and geometric as its cases."""

from __future__ import annotations

import math
from typing import ClassVar

import numpy as np
from scipy import special

from epibrief.core import checks
from epibrief.core.distribution import Distribution
from epibrief.core.numeric import Numbers, first_true

_POISSON_FROM = 1e9


def log_chance_of_none(mean: Numbers, k: float) -> Numbers:
    """log P(no offspring). With ``mean * (1 - s)`` it is the log generating function at s."""
    return -mean if k > _POISSON_FROM else -k * np.log1p(mean / k)


def log_pmf(count: Numbers, mean: Numbers, k: float) -> Numbers:
    if k > _POISSON_FROM:
        return special.xlogy(count, mean) - mean - special.gammaln(count + 1)
    ways = -special.betaln(k, count + 1) - np.log(k + count)
    return ways + special.xlogy(count, mean / (mean + k)) + log_chance_of_none(mean, k)


class Offspring(Distribution):
    """``Offspring("negbin", R=0.75, k=0.14)`` or ``Offspring.parse("poisson(R=1.5)")``.

    The mean is R and the variance R + R²/k, so a small k means superspreading.
    """

    _FORMS: ClassVar[dict[str, list[dict[str, float]]]] = {
        "negbin": [{"R": 0.75, "k": 0.14}],
        "poisson": [{"R": 1.5}],
        "geometric": [{"R": 2}],
    }

    def _prepare(self) -> None:
        if not 0 <= self.R <= 1e6:
            raise self._error(f"R must be from 0 to a million, not {self.R:g}")
        if self.k < 1e-9:
            raise self._error(f"k must be above 0, not {self.k:g}")

    @property
    def R(self) -> float:
        return self._parameters["R"]

    @property
    def k(self) -> float:
        return self._parameters.get("k", 1.0 if self._family == "geometric" else math.inf)

    def pmf(self, count: Numbers) -> Numbers:
        """The chance of infecting exactly `count` others."""
        return np.exp(log_pmf(np.asarray(count), self.R, self.k))

    def outbreak_chance(
        self, *, individual_control: float = 0, population_control: float = 0
    ) -> float:
        """The chance that the chain started by one case never dies out.

        `individual_control` stops that share of cases from infecting anyone; `population_control`
        cuts everyone's R by that share (Lloyd-Smith et al. 2005).
        """
        free = 1 - checks.share("individual_control", individual_control, example=0.2)
        r = self.R * (1 - checks.share("population_control", population_control, example=0.2))
        if free * r <= 1:
            return 0.0
        return first_true(lambda p: -free * math.expm1(log_chance_of_none(r * p, self.k)) < p, 0, 1)

    def share_behind(self, transmission: float = 0.8) -> float:
        """The share of cases, the most infectious first, behind that share of transmission."""
        if self.k > _POISSON_FROM:
            return transmission
        return float(special.gammaincc(self.k, special.gammainccinv(self.k + 1, transmission)))
