"""What a delay and an offspring distribution share: named parameters, and draws of them."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar, Self

import numpy as np
from scipy import special

from epibrief.core import notation
from epibrief.core.errors import EpibriefError
from epibrief.core.numeric import Array
from epibrief.core.seeds import even_uniforms, stream

_SIGNED = {"meanlog", "shift"}


class Distribution(ABC):
    """A family and its parameters, with draws of them where they are uncertain."""

    # For each family, the sets of parameters that define it, with example values.
    _FORMS: ClassVar[dict[str, list[dict[str, float]]]]

    def __init__(self, family: str, /, **parameters: float) -> None:
        notation.check_family(family, self._FORMS)
        self._family = family
        self._check_names(set(parameters))
        for name, value in parameters.items():
            if isinstance(value, bool) or not isinstance(value, Real) or math.isnan(value):
                raise self._error(f"{name} must be a number, not {value!r}")
        self._parameters = {name: float(value) for name, value in parameters.items()}
        self._standard_errors: dict[str, float] = {}
        self._drawn: dict[str, list[float]] = {}
        self._prepare()

    @abstractmethod
    def _prepare(self) -> None:
        """Check the values and derive what the methods need."""

    @property
    def family(self) -> str:
        return self._family

    @property
    def parameters(self) -> dict[str, float]:
        return dict(self._parameters)

    @cached_property
    def draws(self) -> tuple[Self, ...]:
        """Equally likely versions of this distribution; empty if it is taken as known."""
        return tuple(
            type(self)(self._family, **self._parameters | dict(zip(self._drawn, row, strict=True)))
            for row in zip(*self._drawn.values(), strict=True)
        )

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read the text notation. ``name=value±error`` gives a parameter a standard error."""
        family, forms = next(iter(cls._FORMS.items()))
        call = notation.parse(text, cls._FORMS, notation.write(family, forms[0], {}))
        made = cls._from_call(call)
        if not call.standard_errors:
            return made
        draws = {name: made._normal_draws(name, se) for name, se in call.standard_errors.items()}
        made = made._with_draws(draws)
        made._standard_errors = call.standard_errors
        made.draws  # noqa: B018 (a draw that makes no sense is an error in this text)
        return made

    @classmethod
    def _from_call(cls, call: notation.Call) -> Self:
        return cls(call.family, **call.named)

    def _normal_draws(self, name: str, error: float) -> Array:
        """Normal draws, cut where the parameter stops making sense; the same at every call."""
        value = self._parameters[name]
        if not (0 < error < 1e6 and math.isfinite(value)):
            raise self._error(f"the standard error of {name} must be above 0 and below a million")
        cut = special.ndtr((self._floor(name) - value) / error)
        uniforms = even_uniforms(stream(0, f"{name} {self}"))
        draws: Array = value + error * special.ndtri(cut + (1 - cut) * uniforms)
        return draws

    def _floor(self, name: str) -> float:
        return -math.inf if name in _SIGNED else 0.0

    def _with_draws(self, draws: Mapping[str, Sequence[float] | Array]) -> Self:
        made = type(self)(self._family, **self._parameters)
        made._drawn = {name: np.asarray(values, float).tolist() for name, values in draws.items()}
        return made

    def _record(self) -> str | dict[str, Any]:
        """Plain data from which `_from_record` rebuilds this, draws included."""
        if self._standard_errors or not self._drawn:
            return str(self)
        return {"family": self._family, "parameters": self.parameters, "draws": self._drawn}

    @classmethod
    def _from_record(cls, record: str | Mapping[str, Any]) -> Self:
        if isinstance(record, str):
            return cls.parse(record)
        try:
            made = cls(record["family"], **record["parameters"])._with_draws(record["draws"])
            made.draws  # noqa: B018 (damage shows now, not in the middle of an analysis)
            return made
        except (KeyError, TypeError, AttributeError, ValueError) as error:
            raise EpibriefError(
                f"The saved distribution is damaged ({error}). Fit and save it again."
            ) from None

    def _check_names(self, names: set[str]) -> None:
        forms = self._FORMS[self._family]
        if not any(names == set(form) for form in forms):
            wanted = ", or ".join(" and ".join(form) for form in forms)
            raise self._error(f"it takes {wanted}; got {', '.join(sorted(names)) or 'nothing'}")

    def _error(self, cause: str) -> EpibriefError:
        example = notation.write(self._family, self._FORMS[self._family][0], {})
        return EpibriefError(f"In {self._family}(...), {cause}. Example: {example}")

    def _text(self, digits: int) -> str:
        return notation.write(self._family, self._parameters, self._standard_errors, digits)

    def __str__(self) -> str:
        return self._text(15)

    def __repr__(self) -> str:
        uncertain = f" with {len(self.draws)} draws" if self.draws else ""
        return f"<{type(self).__name__} {self._text(4)}{uncertain}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Distribution) and self._record() == other._record()

    def __hash__(self) -> int:
        return hash(str(self))


def joint_draws(*parts: Any) -> list[tuple[Any, ...]]:
    """Rows of one draw from each uncertain part, the rest repeated; empty if none is uncertain."""
    pools = [getattr(part, "draws", ()) for part in parts]
    rows = max(map(len, pools), default=0)
    # Two fits made from one seed have draws in step; each is shuffled to keep them independent.
    columns = [
        [pool[i % len(pool)] for i in stream(place, "pairing").permutation(rows)]
        if pool
        else [part] * rows
        for place, (part, pool) in enumerate(zip(parts, pools, strict=True))
    ]
    return list(zip(*columns, strict=True))
