"""The choices that a user may make about reading a file, and the dates that follow from them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from epibrief.core import wording
from epibrief.core.errors import EpibriefError, option
from epibrief.core.numeric import Array
from epibrief.data import limits
from epibrief.data.cells import distinct, group_labels
from epibrief.data.dates import Dates, read_day
from epibrief.data.table import Table


@dataclass(frozen=True)
class Options:
    columns: Mapping[str, str]
    links: Any
    date_order: str | None
    as_of: Any
    missing_onset: str
    by: str | None
    counts: str | None
    year: int | None
    decimal: str | None
    keep_far_dates: bool
    seed: int

    def as_of_day(self, dates: Dates) -> int | None:
        if self.as_of is None:
            return None
        return read_day("as_of", self.as_of, dates.dated, dates.order)

    def groups(self, table: Table) -> tuple[list[str], Array]:
        """The names of the groups, and each row's place among them."""
        if self.by is None:
            return [""], np.zeros(len(table.rows), int)
        names, places = distinct(group_labels(table.columns[table.find(self.by)]))
        if len(names) > limits.GROUPS:
            raise EpibriefError(
                f"'{self.by}' has {len(names):,} different values, more than the limit of "
                f"{limits.GROUPS:,} groups. Give {option('by')} a coarser column."
            )
        return [wording.printable(name) for name in names], places.astype(int)


def nothing_known_yet(as_of: object) -> EpibriefError:
    return EpibriefError(
        f"The file holds no cases known by {as_of}. Give a later {option('as_of')}, or none."
    )
