"""What model files and scenario files share: strict entries, and errors that name the entry."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any, get_args

import pydantic

from epibrief.core.errors import EpibriefError, did_you_mean

_BOUNDS = {
    "greater_than": ("gt", "above {:,.10g}"),
    "greater_than_equal": ("ge", "{:,.10g} or more"),
    "less_than": ("lt", "below {:,.10g}"),
    "less_than_equal": ("le", "{:,.10g} or less"),
}


class Strict(pydantic.BaseModel):
    model_config = pydantic.ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def explained(error: pydantic.ValidationError, kind: type[Strict], joint: str) -> EpibriefError:
    """The first problem, an unknown name before any other. `joint` joins the parts of a name."""
    problems = error.errors()
    first = next((p for p in problems if p["type"] == "extra_forbidden"), problems[0])
    parts = [
        p for p in first["loc"] if not re.fullmatch(r".*\[.*|constrained-.*|float|str", str(p))
    ]
    entry = joint.join(str(p + 1) if isinstance(p, int) else p for p in parts)
    if first["type"] == "extra_forbidden":
        return EpibriefError(
            f"'{entry}' is not a known entry.{did_you_mean(str(parts[-1]), _names(kind))} Correct "
            "or remove it."
        )
    if parts == ["format_version"]:
        return EpibriefError(
            "format_version is not 1, which this epibrief reads. Upgrade epibrief."
        )
    if first["type"] == "missing":
        return EpibriefError(f"'{entry}' is missing. Add it.")
    value, limits = first["input"], first.get("ctx", {})
    if first["type"] == "value_error":
        return EpibriefError(f"In '{entry}': {limits['error']}")
    if first["type"] in ("too_short", "too_long"):
        bound = (
            f"at least {limits.get('min_length')}"
            if "min_length" in limits
            else f"at most {limits['max_length']}"
        )
        return EpibriefError(f"'{entry}' takes {bound} items, not {len(value)}. Correct it.")
    if isinstance(value, str) and re.fullmatch(r"[\d,. ]+%?", value):
        return EpibriefError(
            f"'{entry}' is '{value}'. Write a plain number, with no commas, quotes or %."
        )
    if first["type"] in _BOUNDS:
        key, bound = _BOUNDS[first["type"]]
        if limits.get("le", limits.get("lt")) == 1 and 1 < float(value) <= 100:
            return EpibriefError(
                f"'{entry}' is a share from 0 to 1, not {value}. For {value}%, write "
                f"{float(value) / 100:g}."
            )
        return EpibriefError(
            f"'{entry}' must be {bound.format(limits[key])}, not {value}. Correct it."
        )
    return EpibriefError(
        f"In '{entry}': {first['msg'].lower()}, not {str(value)[:40]}. Correct it."
    )


def _names(kind: Any) -> Iterator[str]:
    if isinstance(kind, type) and issubclass(kind, Strict):
        for name, field in kind.model_fields.items():
            yield field.alias or name
            yield from _names(field.annotation)
    for part in get_args(kind):
        yield from _names(part)


def check_known(names: Iterable[str], known: Iterable[str], kind: str, entry: str) -> None:
    known = list(known)
    for name in names:
        if name not in known:
            raise EpibriefError(
                f"In {entry}, '{name}' is not a {kind}.{did_you_mean(name, known)} Choose from: "
                f"{', '.join(known)}."
            )
