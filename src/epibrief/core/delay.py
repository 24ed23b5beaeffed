"""The one delay type, and the one place that makes daily weights from it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import ClassVar, Self

import numpy as np

from epibrief.core import families, notation
from epibrief.core.distribution import Distribution
from epibrief.core.errors import EpibriefError
from epibrief.core.numeric import Array, Numbers

LONGEST_DAYS = 73_050  # 200 years
SMOOTH_FAMILIES: dict[str, type[families.Lognormal | families.Gamma | families.Weibull]] = {
    "lognormal": families.Lognormal,
    "gamma": families.Gamma,
    "weibull": families.Weibull,
}


class Delay(Distribution):
    """The time between two events, in days.

    ``Delay("gamma", mean=4.7, sd=2.9)``, ``Delay.parse("gamma(mean=4.7, sd=2.9)")`` or
    ``Delay.daily([0, 0.2, 0.5, 0.3])``. Gamma, lognormal and Weibull also take ``shift``, the
    least possible value, which may be negative; ``mean`` is then the mean after shifting.
    """

    _FORMS: ClassVar[dict[str, list[dict[str, float]]]] = {
        "gamma": [{"mean": 4.7, "sd": 2.9}, {"shape": 2, "scale": 2.1}],
        "lognormal": [{"mean": 4.7, "sd": 2.9}, {"meanlog": 2.5, "sdlog": 0.2}],
        "weibull": [{"mean": 8.4, "sd": 3.8}, {"shape": 3, "scale": 6}, {"mean": 5, "shape": 2}],
        "exponential": [{"mean": 1.5}],
        "uniform": [{"low": 2, "high": 10}],
        "fixed": [{"days": 3}],
        "daily": [],
    }
    _law: families.Family

    @classmethod
    def daily(cls, probabilities: Iterable[float]) -> Self:
        """A delay of whole days, from the probabilities of lags 0, 1, 2 and so on."""
        example = "Example: daily(0, 0.2, 0.5, 0.3)"
        try:
            masses = np.fromiter(probabilities, float)
        except (TypeError, ValueError):
            raise EpibriefError(f"A daily delay is a list of numbers. {example}") from None
        if not 0 < len(masses) <= LONGEST_DAYS or not np.all((masses >= 0) & (masses <= 1)):
            raise EpibriefError(f"A daily delay takes probabilities from 0 to 1. {example}")
        total = masses.sum()
        # Printed tables are rounded; anything further off is a mistake.
        if abs(total - 1) > 0.0201:
            raise EpibriefError(
                f"The probabilities of a daily delay must add up to 1, not {total:g}. "
                "Add the missing lags, or divide each by their total."
            )
        made = cls.__new__(cls)
        made._family, made._parameters, made._standard_errors, made._drawn = "daily", {}, {}, {}
        lags = np.flatnonzero(masses)
        made._law = families.Atoms(lags.astype(float), masses[lags] / total)
        return made

    @classmethod
    def _from_call(cls, call: notation.Call) -> Self:
        return cls.daily(call.unnamed) if call.unnamed else super()._from_call(call)

    def _check_names(self, names: set[str]) -> None:
        if self._family == "daily":
            raise EpibriefError("daily takes a plain list. Example: daily(0, 0.2, 0.5, 0.3)")
        super()._check_names(names - {"shift"} if self._family in SMOOTH_FAMILIES else names)

    def _floor(self, name: str) -> float:
        return self._parameters.get("shift", 0.0) if name == "mean" else super()._floor(name)

    def _prepare(self) -> None:
        for name, value in self._parameters.items():
            floor = self._floor(name)
            if not math.isfinite(value):
                raise self._error(f"{name} must be finite")
            if name in ("low", "days"):
                if value < 0:
                    raise self._error(f"{name} must be 0 or more, not {value:g}")
            elif value <= floor:
                raise self._error(f"{name} must be above {floor:g}, not {value:g}")
        with np.errstate(all="ignore"):
            self._law = self._build({k: np.float64(v) for k, v in self._parameters.items()})
            mean, sd = self._law.mean(), self._law.sd()
        if not (abs(mean) <= LONGEST_DAYS and sd <= LONGEST_DAYS):
            raise self._error("the values give no mean and sd under 200 years; time is in days")
        if self._family in SMOOTH_FAMILIES and not sd > 1e-5 * max(abs(mean), 1e-3):
            raise self._error("the spread is all but zero, which is written fixed(days=...)")

    def _build(self, values: dict[str, Numbers]) -> families.Family:
        if self._family == "fixed":
            return families.Atoms(np.array([values["days"]]), np.ones(1))
        if self._family == "exponential":
            return families.Gamma(1.0, values["mean"])
        if self._family == "uniform":
            if values["high"] <= values["low"]:
                raise self._error("high must be above low")
            return families.Uniform(**values)
        shift = values.pop("shift", 0.0)
        kind = SMOOTH_FAMILIES[self._family]
        law: families.Family
        if "sd" in values:
            law = kind.from_moments(values["mean"] - shift, values["sd"])
        elif "mean" in values:
            law = families.Weibull.from_mean(values["mean"] - shift, values["shape"])
        else:
            law = kind(**values)
        return families.Shifted(law, shift) if shift else law

    def _text(self, digits: int) -> str:
        if self._family != "daily":
            return super()._text(digits)
        return f"daily({', '.join(f'{mass:.{digits}g}' for mass in self.weights())})"

    @property
    def mean(self) -> float:
        return float(self._law.mean())

    @property
    def sd(self) -> float:
        return float(self._law.sd())

    def cdf(self, days: Numbers) -> Numbers:
        """The chance that the delay is at most `days`."""
        return self._law.cdf(np.asarray(days, float))

    def sf(self, days: Numbers) -> Numbers:
        """The chance that the delay exceeds `days`."""
        return self._law.sf(np.asarray(days, float))

    def quantile(self, p: Numbers) -> Numbers:
        """The least delay that a share `p` of delays do not exceed."""
        with np.errstate(divide="ignore"):
            return self._law.quantile(p)

    def _discount(self, rate: Numbers) -> Numbers:
        """E[exp(-rate * T)] over the positive delays T, as the Euler-Lotka equation needs."""
        days, chances = self._law.nodes(0.0)
        return np.exp(np.minimum(-np.multiply.outer(rate, days), 500)) @ chances / chances.sum()

    def sample(self, size: int, *, rng: int | np.random.Generator) -> Array:
        """Random delays."""
        generator = np.random.default_rng(rng)
        if isinstance(self._law, families.Gamma):  # its quantile function is slow
            return generator.gamma(self._law.shape, self._law.scale, size)
        if self._family == "fixed":
            return np.full(size, self.mean)
        return np.asarray(self._law.isf(1 - generator.random(size)))

    def weights(
        self, *, same_day: bool = True, max_lag: int | None = None, period: float = 1
    ) -> Array:
        """The chance of each lag in calendar days, from lag 0.

        Both events are known only to the day, so the density is weighted by the triangle
        ``1 - |x - lag|``. Negative lags count as lag 0. With ``same_day=False``, as a renewal
        equation needs, lag 0 is empty: a gamma becomes one day plus a gamma with the same mean
        and sd overall (Cori et al. 2013), and other families move lag 0 to lag 1. Without
        `max_lag` the lags run on until under 1e-12 is left; the rest is not spread back. With
        `period`, lags are counted in periods of that many days.
        """
        law = self._law
        plain_gamma = self._family == "gamma" and isinstance(law, families.Gamma)
        if not same_day and plain_gamma and self.mean > 1:
            law = families.Shifted(families.Gamma.from_moments(self.mean - 1, self.sd), 1.0)
        if max_lag is None:
            reach = min(float(law.isf(1e-12)), LONGEST_DAYS) / period
            max_lag = max(math.ceil(reach), 0 if same_day else 1)
        lags = period * np.arange(max_lag + 2.0)
        beyond = -np.diff(law.excess(lags)) / period  # the chance of a later day than each lag
        weights = np.maximum(-np.diff(beyond, prepend=1.0), 0)
        # Differences leave rounding residue where the answer is exactly nothing.
        weights[law.cdf(lags[1:] - 1e-9) - law.cdf(np.append(-np.inf, lags[:-2])) <= 0] = 0
        if not same_day:
            weights[1:2] += weights[0]
            weights[0] = 0
        result: Array = weights
        return result
