"""Settles each parameter, from the user's option or else the pathogen, and records its source."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from epibrief.core import wording
from epibrief.core.delay import LONGEST_DAYS, Delay
from epibrief.core.errors import EpibriefError, option
from epibrief.core.offspring import Offspring
from epibrief.core.pathogen import QUANTITIES, Parameter, Pathogen, checked_number
from epibrief.core.result import Result
from epibrief.data import cells
from epibrief.data.roles import holds_numbers, words
from epibrief.data.saved import load_result
from epibrief.data.table import read_table

DelayLike: TypeAlias = Delay | Result | str | os.PathLike[str] | Sequence[float]
OffspringLike: TypeAlias = Offspring | Result | str | os.PathLike[str]
PathogenLike: TypeAlias = Pathogen | str | os.PathLike[str]

YOUR_OPTION = "your option"
# With no numbers in them, so that nobody decides on one pasted from a message.
_EXAMPLES = {"delay": "gamma(mean=DAYS, sd=DAYS)", "offspring": "negbin(R=NUMBER, k=NUMBER)"}


class Parameters:
    """The parameters on offer to one analysis. Those that it takes are recorded."""

    def __init__(self, pathogen: PathogenLike | None, **given: Any) -> None:
        if pathogen is not None and not isinstance(pathogen, Pathogen):
            pathogen = Pathogen.load(pathogen)
        self.pathogen = pathogen
        self.given = {k: as_parameter(k, v) for k, v in given.items() if v is not None}
        self.offered = {**(pathogen.parameters if pathogen else {}), **self.given}
        self._taken: dict[str, Parameter] = {}

    def __contains__(self, name: str) -> bool:
        return name in self.offered

    def get(self, *names: str) -> Any:
        """The value of the first of `names` on offer, the user's before the pathogen's; or None."""
        for pool in (self.given, self.offered):
            for name in names:
                if name in pool:
                    self._taken[name] = pool[name]
                    return pool[name].value
        return None

    def need(self, *names: str) -> Any:
        if (value := self.get(*names)) is not None:
            return value
        label, kind = QUANTITIES[names[0]]
        remedy = option(names[0], _EXAMPLES.get(kind, 0.8 if kind == "share" else 2))
        if self.pathogen and self.pathogen.name:
            cause = (
                f"The pathogen '{self.pathogen.name}' has no {label}. Give one, such as {remedy}"
            )
        else:
            cause = (
                f"The {label} is needed. Give {option('pathogen', 'NAME')}, or your own: {remedy}"
            )
        error = EpibriefError(f"{cause}.")
        error.missing = names[0]
        raise error

    def offspring(self) -> Offspring:
        """The offspring distribution; or, from an R alone, the most cautious one."""
        if "offspring" in self or not ("r0" in self or "r_symptomatic" in self):
            found: Offspring = self.need("offspring")
            return found
        basis = self.offered["r0" if "r0" in self else "r_symptomatic"]
        r = basis.value
        if "r0" not in self and "r_asymptomatic" in self and "symptomatic" in self:
            share, silent = (self.offered[n].value for n in ("symptomatic", "r_asymptomatic"))
            r = share * r + (1 - share) * silent
        note = "Only R is known, so no superspreading is assumed, which is the cautious choice."
        self._taken["offspring"] = Parameter(Offspring("poisson", R=r), basis.source, note, True)
        return Offspring("poisson", R=r)

    def took(self, name: str) -> bool:
        return name in self._taken

    def record(self) -> dict[str, Any]:
        return {
            "pathogen": self.pathogen.name or None if self.pathogen else None,
            "parameters": {name: describe(name, taken) for name, taken in self._taken.items()},
            "files": self.files(),
        }

    def files(self) -> list[str]:
        """The files that parameters came from, which no output may replace."""
        paths = [
            self.pathogen.path if self.pathogen else None,
            *(p.path for p in self.given.values()),
        ]
        return [path for path in paths if path]

    def assumptions(self, only: Collection[str] = QUANTITIES) -> list[str]:
        return [
            f"The {QUANTITIES[name][0]} is partly assumed. {taken.note}"
            for name, taken in self._taken.items()
            if taken.assumed and taken.note and name in only
        ]

    def warnings(self, but: Collection[str] = ()) -> list[str]:
        """Doubts that came with a fitted parameter, and options that had no effect."""
        doubts = [
            f"In fitting the {QUANTITIES[name][0]}: {text}"
            for name, taken in self._taken.items()
            for text in taken.warnings
            if name not in but
        ]
        unused = [option(name) for name in self.given if name not in self._taken]
        if unused:
            doubts.append(f"{wording.listing(unused)} had no effect on this answer; leave it out.")
        return doubts


def describe(name: str, parameter: Parameter) -> dict[str, Any]:
    label = QUANTITIES[name][0]
    return {
        "label": label[0].upper() + label[1:],
        "value": parameter.value,
        "text": parameter.describe(),
        "plain": parameter.plain(),
        "source": parameter.source,
        "note": parameter.note,
        "assumed": parameter.assumed,
    }


def as_parameter(name: str, value: Any) -> Parameter:
    """An option's value: notation, a number, a side file, a fitted result or the thing itself."""
    if isinstance(value, Parameter):
        return value
    label, kind = QUANTITIES[name]
    if kind not in _EXAMPLES:
        return Parameter(checked_number(name, value), YOUR_OPTION)
    cls = Delay if kind == "delay" else Offspring
    try:
        if isinstance(value, cls):
            return Parameter(value, YOUR_OPTION)
        if isinstance(value, Result):
            return _fitted(value, cls)
        if isinstance(value, os.PathLike) or (isinstance(value, str) and _is_path(value)):
            path = Path(value)
            if path.suffix.lower() == ".json" or cls is Offspring:
                return replace(_fitted(load_result(path), cls), path=str(path))
            return Parameter(_read_lags(path), f"your file '{path.name}'", path=str(path))
        if cls is Delay and isinstance(value, Iterable) and not isinstance(value, str):
            return Parameter(Delay.daily(value), YOUR_OPTION)
        return Parameter(cls.parse(str(value)), YOUR_OPTION)
    except EpibriefError as error:
        raise EpibriefError(f"The {label} ({option(name)}): {error}") from None


def _is_path(text: str) -> bool:
    if re.search(r"\.[A-Za-z]\w{1,6}$", text):
        return True
    return "(" not in text and len(text) < 250 and "\0" not in text and Path(text).is_file()


def _fitted(result: Result, cls: type[Delay] | type[Offspring]) -> Parameter:
    wanted = cls.__name__.lower()
    if result.inputs.get("analysis") != wanted or not result.inputs.get("fitted"):
        reason = result.inputs.get("not_usable") or f"Give the result of `{wanted}` for one group."
        raise EpibriefError(f"This result holds no fitted {wanted} that can be used. {reason}")
    fitted = result.inputs["fitted"]
    value = fitted if isinstance(fitted, cls) else cls._from_record(fitted)
    source = (
        f"fitted to {wording.count(result.summary['n'], 'row')} of {result.inputs['data']['name']}"
    )
    reading_notes = {note["text"] for note in result.inputs["data"]["notes"]}
    return Parameter(
        value, source, warnings=tuple(w for w in result.warnings if w not in reading_notes)
    )


def _read_lags(path: Path) -> Delay:
    def is_lag(header: str) -> str | None:
        return "lag" if {"lag", "day", "days", "delay"} & set(words(header)) else None

    table = read_table(path, is_lag)
    headers = sorted(table.columns, key=lambda header: not is_lag(header))
    if len(headers) != 2 or not all(holds_numbers(table, header) for header in headers):
        raise EpibriefError(
            f"'{path.name}' must have two columns of numbers, the lag in days and its probability; "
            f"it has {wording.quoted(table.columns)}."
        )
    lags, masses = (cells.numbers(table, header) for header in headers)
    bad = ~((lags >= 0) & (lags < LONGEST_DAYS) & (lags == np.rint(lags)) & (masses >= 0))
    if bad.any():
        raise EpibriefError(
            f"Row {table.rows[bad][0]} of '{path.name}' needs a whole lag of 0 or more and a "
            "probability of 0 or more. Correct it."
        )
    return Delay.daily(np.bincount(lags.astype(int), masses))
