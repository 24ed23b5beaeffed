"""The text form of a distribution: ``gamma(mean=4.7±0.5, sd=2.9)``. Parsed, never evaluated."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from epibrief.core.errors import EpibriefError, did_you_mean

_CALL = re.compile(r"([A-Za-z][\w-]*) ?\((.*)\)")
_NUMBER = r"[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|inf)"
_ARGUMENT = re.compile(
    rf"(?:([A-Za-z_]+) ?= ?)?({_NUMBER})(?: ?(?:±|\+-|\+/-) ?({_NUMBER}))?", re.ASCII
)


@dataclass(frozen=True)
class Call:
    family: str
    named: dict[str, float]
    standard_errors: dict[str, float]
    unnamed: list[float]


def parse(text: str, families: Collection[str], example: str) -> Call:
    """Split `text` into a family and its numbers. `example` goes into any error."""
    shown = text.strip()[:80]
    tidy = " ".join(unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-").split())
    call = _CALL.fullmatch(tidy)
    if not call:
        raise EpibriefError(f"Cannot read '{shown}' as a distribution. Example: {example}")
    family = call[1].lower()
    check_family(family, families)
    result = Call(family, {}, {}, [])
    for part in call[2].strip(" ,").split(","):
        argument = _ARGUMENT.fullmatch(part.strip())
        if not argument or (argument[3] and not argument[1]):
            raise EpibriefError(
                f"Cannot read '{part.strip()[:40]}' in '{shown}'. Example: {example}"
            )
        name, value, error = argument.groups()
        if name is None:
            result.unnamed.append(float(value))
        elif name in result.named:
            raise EpibriefError(f"'{shown}' gives {name} twice. Give it once.")
        else:
            result.named[name] = float(value)
            if error:
                result.standard_errors[name] = float(error)
    if result.unnamed and (family != "daily" or result.named):
        raise EpibriefError(
            f"Name every number in '{shown}'; only daily(...) takes a plain list, with a point "
            f"for decimals. Example: {example}"
        )
    return result


def check_family(family: str, families: Collection[str]) -> None:
    if family not in families:
        raise EpibriefError(
            f"'{family[:40]}' is not a known family.{did_you_mean(family, families)} "
            f"Choose from: {', '.join(families)}."
        )


def write(
    family: str, named: Mapping[str, float], errors: Mapping[str, float], digits: int = 15
) -> str:
    parts = (
        f"{name}={value:.{digits}g}" + (f"±{errors[name]:.{digits}g}" if name in errors else "")
        for name, value in named.items()
    )
    return f"{family}({', '.join(parts)})"
