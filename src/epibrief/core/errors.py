"""The package's error and warning, and how their remedies spell an option."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable
from contextvars import ContextVar

# Set by the command line, so that a remedy reads `--target 0.95` there, `target=0.95` in Python.
on_command_line: ContextVar[bool] = ContextVar("on_command_line", default=False)


class EpibriefError(ValueError):
    """A mistake in the input. The message names the cause and the remedy."""

    missing: str | None = None  # the parameter that was needed, if that is the cause


class BadOption(EpibriefError):
    """An option that is wrong whatever the data, so no part of a brief should go on without it."""


class EpibriefWarning(UserWarning):
    """A reason to doubt a result. The same text is in the result's ``warnings``."""


def option(name: str, value: object = None) -> str:
    """An option, with its value if given, as the user would type it."""
    if not on_command_line.get():
        return name if value is None else f"{name}={value!r}"
    flag = "--" + name.replace("_", "-")
    return flag if value is None or value is True else f"{flag} {_quoted(str(value))}"


def column_option(role: str, header: str = "HEADER") -> str:
    """The option that gives a column a role."""
    if on_command_line.get():
        return f"--column {role}={_quoted(header)}"
    return f"columns={{{role!r}: {header!r}}}"


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence offering the nearest known word, or nothing."""
    by_lower = {name.lower(): name for name in known}
    near = difflib.get_close_matches(word.lower()[:100], by_lower, n=1)
    return f" Did you mean '{by_lower[near[0]]}'?" if near else ""


def _quoted(text: str) -> str:
    return text if re.fullmatch(r"[\w.+:/-]+", text) else f'"{text}"'
