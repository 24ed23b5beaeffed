"""Checks on arguments, each ending in the value or in an error with the remedy."""

from __future__ import annotations

import math
from collections.abc import Collection
from numbers import Real

from epibrief.core.errors import BadOption, did_you_mean, option


def number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise BadOption(f"{option(name)} must be a finite number, not {value!r}.")
    return float(value)


def positive(name: str, value: object, *, example: float = 1, zero: bool = False) -> float:
    checked = number(name, value)
    if checked < 0 or (checked == 0 and not zero):
        bound = "0 or more" if zero else "above 0"
        raise BadOption(
            f"{option(name)} must be {bound}, not {checked:g}. Example: {option(name, example)}"
        )
    return checked


def share(name: str, value: object, *, example: float = 0.95, ends: bool = True) -> float:
    """A proportion; `ends` says whether exactly 0 and 1 are allowed."""
    checked = number(name, value)
    if 0 < checked < 1 or (ends and checked in (0, 1)):
        return checked
    if 1 < checked < 100:
        remedy = f"For {checked:g}%, use {option(name, round(checked / 100, 10))}"
    else:
        remedy = f"Example: {option(name, example)}"
    span = "from 0 to 1" if ends else "above 0 and below 1"
    raise BadOption(f"{option(name)} must be a proportion {span}, not {checked:g}. {remedy}")


def whole(name: str, value: object, *, least: int = 1, most: int = 10**12) -> int:
    checked = number(name, value)
    if checked != int(checked) or not least <= checked <= most:
        span = f"of {least} or more" if checked <= most else f"from {least} to {most:,}"
        nearest = min(max(round(checked), least), most)
        raise BadOption(
            f"{option(name)} must be a whole number {span}, not {checked:g}. "
            f"Example: {option(name, nearest)}"
        )
    return int(checked)


def choice(name: str, value: object, allowed: Collection[str]) -> str:
    if isinstance(value, str) and value in allowed:
        return value
    raise BadOption(
        f"{option(name)} cannot be '{value}'.{did_you_mean(str(value), allowed)} "
        f"Choose from: {', '.join(allowed)}."
    )


def few_runs(runs: int) -> list[str]:
    """A warning, where there are too few for the shares that are stated."""
    text = (
        f"The chances rest on only {runs} runs, and are rough. Raise {option('runs')} to 100 or "
        "more."
    )
    return [text] if 0 < runs < 100 else []
