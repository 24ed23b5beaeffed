"""The one shape that every analysis returns."""

from __future__ import annotations

import datetime as dt
import functools
import html
import json
import math
import textwrap
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, ParamSpec

import numpy as np
import polars as pl

from epibrief.core import wording
from epibrief.core.distribution import Distribution
from epibrief.core.errors import EpibriefWarning
from epibrief.core.version import __version__

FORMAT_VERSION = 1
P = ParamSpec("P")
Tables = dict[str, Callable[[], pl.DataFrame]]  # those that a result can hold, made on demand
Shown = list[list[str]]  # a table as people read it, headers first

# True wherever something further out shows the warnings itself.
warnings_handled: ContextVar[bool] = ContextVar("warnings_handled", default=False)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The answer of one analysis.

    Attributes
    ----------
    summary
        The headline values, flat. ``summary["answer"]`` is the answer as a sentence. An uncertain
        ``x`` comes with ``x_lower`` and ``x_upper``.
    table
        The detail, as a tidy Polars frame.
    inputs
        Parameters with their sources, settings, seed and version.
    assumptions, warnings
        Plain sentences. A warning says what to do next.
    """

    summary: Mapping[str, Any]
    table: pl.DataFrame
    inputs: Mapping[str, Any]
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    # What figures and pages need beyond the five fields. Not saved, and not a public promise.
    _extras: Mapping[str, Any] = field(default_factory=dict)

    def to_json(self) -> str:
        """The five fields as JSON: dates as ISO text, and null for what is not a finite number."""
        fields = {
            "summary": self.summary,
            "table": self.table.to_dicts(),
            "inputs": self.inputs,
            "assumptions": self.assumptions,
            "warnings": self.warnings,
        }
        return json.dumps(_plain(fields), allow_nan=False)

    def __str__(self) -> str:
        several = "\n" in self.summary["answer"]
        blocks = [
            textwrap.fill(
                line,
                100,
                subsequent_indent="  " * several,
                break_on_hyphens=False,
                break_long_words=False,
            )
            for line in self.summary["answer"].splitlines()
        ]
        text = "\n\n".join(["\n".join(blocks), *map(wording.aligned, shown(self))])
        for title, lines in sections_of(self):
            bullets = (
                textwrap.fill(
                    line,
                    100,
                    initial_indent="  - ",
                    subsequent_indent="    ",
                    break_on_hyphens=False,
                    break_long_words=False,
                )
                for line in lines
            )
            text += f"\n\n{title}\n" + "\n".join(bullets)
        return wording.printable(text)

    __repr__ = __str__

    def _repr_html_(self) -> str:
        parts = [f"<p><b>{html.escape(s)}</b></p>" for s in self.summary["answer"].splitlines()]
        for title, lines in sections_of(self):
            items = "".join(f"<li>{html.escape(line)}</li>" for line in lines)
            parts.append(f"<p>{html.escape(title)}</p><ul>{items}</ul>")
        return "".join(parts) + self.table._repr_html_()


def make_result(
    name: str,
    *,
    answer: str,
    summary: Mapping[str, Any],
    table: pl.DataFrame,
    inputs: Mapping[str, Any],
    assumptions: Iterable[str] = (),
    warnings: Iterable[str] = (),
    **extras: Any,
) -> Result:
    """A result of the analysis `name`, stamped with the versions. Not-a-number becomes None."""
    stamp = {"analysis": name, "version": __version__, "format_version": FORMAT_VERSION}
    return Result(
        {"answer": answer, **{key: _scalar(value) for key, value in summary.items()}},
        table.fill_nan(None)
        if any(np.isnan(c.to_numpy()).any() for c in table if c.dtype.is_float())
        else table,
        {**stamp, **inputs},
        tuple(dict.fromkeys(assumptions)),
        tuple(dict.fromkeys(warnings)),
        extras,
    )


def shown(result: Result) -> list[Shown]:
    """The tables that go with the answer. Those that take time are made only now."""
    tables = result._extras.get("shown", [])
    return list(tables() if callable(tables) else tables)


def with_interval(name: str, value: Any, lower: Any = None, upper: Any = None) -> dict[str, Any]:
    return {name: value, f"{name}_lower": lower, f"{name}_upper": upper}


def analysis(function: Callable[P, Result]) -> Callable[P, Result]:
    """Raise a public function's warnings, so a script that reads only the numbers sees them."""

    @functools.wraps(function)
    def run(*args: P.args, **kwargs: P.kwargs) -> Result:
        token = warnings_handled.set(True)
        try:
            result = function(*args, **kwargs)
        finally:
            warnings_handled.reset(token)
        if not warnings_handled.get():
            for text in result.warnings:
                warnings.warn(text, EpibriefWarning, stacklevel=2)
        return result

    return run


def sections_of(result: Result) -> list[tuple[str, Iterable[str]]]:
    parameters = [
        f"{entry['label']}: {entry['text']}{' (assumed)' * entry['assumed']}. "
        f"Source: {entry['source']}"
        for entry in result.inputs.get("parameters", {}).values()
    ]
    sections = [
        ("Warnings", result.warnings),
        *result._extras.get("sections", {}).items(),
        ("Parameters", parameters),
        ("Assumptions", result.assumptions),
    ]
    if "brief" in result._extras:
        del sections[1:]  # the page has the rest
    return [(title, lines) for title, lines in sections if lines]


def _scalar(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim):
        return [_plain(item) for item in value]
    if isinstance(value, Distribution):
        return _plain(value._record())
    if isinstance(value, dt.date):
        return value.isoformat()
    return _scalar(value)
