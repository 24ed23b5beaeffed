"""The two forms of case data: a row for each case, and counts by day or week."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import polars as pl

from epibrief.core import wording
from epibrief.core.numeric import Array
from epibrief.data.dates import as_date, date_column
from epibrief.data.notes import Reading
from epibrief.data.roles import DATE_ROLES


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Dataset:
    """Anything read from a file, and its groups if there are any."""

    _reading: Reading
    _groups: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _Cases(Dataset):
    _dated: bool
    _now: int

    @property
    def as_of(self) -> dt.date | int:
        """The day that counts as now."""
        return self._date(self._now)

    @property
    def notes(self) -> tuple[str, ...]:
        """Everything that was left out, repaired or filled in, with row numbers."""
        return tuple(note.text for note in self._reading.notes)

    @property
    def _as_of_given(self) -> bool:
        return self._reading.settings.get("as_of") is not None

    def _date(self, day: float) -> dt.date | int:
        return as_date(day, self._dated)

    def _say(self, day: float) -> str:
        return wording.day(self._date(day))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Incidence(_Cases):
    """Counts of cases by day, or by a longer period. Made by `read_cases`."""

    _edges: Array  # each period's first day, then the day after the last period
    _local: Array
    _imported: Array
    _by_report: bool = False
    _deaths: Array | None = None
    _given: Array | None = None  # which periods had a count in the file

    @property
    def table(self) -> pl.DataFrame:
        """`date` (a period's first day), `count` (all cases) and `imported` (those among them)."""
        columns = {"count": self._total, "imported": self._imported}
        return pl.DataFrame(date_column(self._edges[:-1], self._dated)).with_columns(
            pl.Series(name, values).cast(pl.Int64) for name, values in columns.items()
        )

    @property
    def _total(self) -> Array:
        total: Array = self._local + self._imported
        return total

    @property
    def _step(self) -> int:
        return int(np.diff(self._edges).max())

    @property
    def _mean_step(self) -> float:
        return float(np.diff(self._edges).mean())

    @property
    def _period(self) -> str:
        names = {1: "day", 7: "week", 31: "month", 92: "quarter"}
        return names.get(self._step, f"{self._step} days")

    def _starts(self, first: int, stop: int) -> Array:
        """The first days of periods, counted from the first, which may lie outside the data."""
        places = np.arange(first, stop)
        if self._period not in ("month", "quarter"):
            return np.asarray(self._edges[0] + self._step * places)
        months = self._edges[0].astype("M8[D]").astype("M8[M]") + round(self._step / 31) * places
        return np.asarray(months.astype("M8[D]").astype(int))

    def incidence(self) -> Incidence:
        return self

    def __len__(self) -> int:
        return int(self._total.sum())

    def __repr__(self) -> str:
        return (
            f"<Incidence: {wording.count(len(self), 'case')} by {self._period}, as of {self.as_of}>"
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LineList(_Cases):
    """A row for each case. Made by `read_cases`."""

    # `row`, `day` (the onset, or its stand-in), `imported`, and a column for each role found.
    # Days are floats, null where missing; `<role>_time` is the fraction of the day, if written.
    _cases: pl.DataFrame
    # Places in `_cases`: infectors in the first column, those they infected in the second.
    _links: Array = field(default_factory=lambda: np.empty((0, 2), int))
    _step: int = 1

    @property
    def table(self) -> pl.DataFrame:
        """The cleaned list. `onset_used` is the onset, or what stands in for a missing one."""
        cases = self._cases.rename({"day": "onset_used"})
        days = [name for name in ("onset_used", *DATE_ROLES) if name in cases.columns]
        cases = cases.with_columns(date_column(cases[d].to_numpy(), self._dated, d) for d in days)
        return cases.select(name for name in cases.columns if not name.endswith("_time"))

    def incidence(self) -> Incidence:
        """The counts by day of onset, up to the as-of date."""
        days = self._days("day").astype(int)
        first = days.min()
        edges = np.arange(first, self._now + 2, self._step)
        period = (days - first) // self._step
        imported = np.bincount(period, self._cases["imported"].to_numpy(), len(edges) - 1)
        return Incidence(
            _reading=self._reading,
            _dated=self._dated,
            _now=int(edges[-1] - 1),
            _edges=edges,
            _local=np.bincount(period, minlength=len(edges) - 1) - imported,
            _imported=imported,
            _by_report=bool(np.isnan(self._days("onset")).all()),
        )

    def _days(self, role: str) -> Array:
        """A column of days, NaN where missing; all NaN if the file lacks it."""
        if role not in self._cases.columns:
            return np.full(len(self), np.nan)
        return self._cases[role].to_numpy()

    def _sure_links(self) -> Array:
        """The links of those who have exactly one possible infector."""
        infectors = np.bincount(self._links[:, 1], minlength=len(self))
        sure: Array = self._links[infectors[self._links[:, 1]] == 1]
        return sure

    def _untraced(self) -> Array:
        """Which cases are local, later than the first day, and of no one known infector."""
        days = self._days("day")
        untraced: Array = ~self._cases["imported"].to_numpy() & (days > days.min())
        untraced[self._sure_links()[:, 1]] = False
        return untraced

    def __len__(self) -> int:
        return self._cases.height

    def __repr__(self) -> str:
        return f"<LineList: {wording.count(len(self), 'case')}, as of {self.as_of}>"


Cases: TypeAlias = LineList | Incidence
