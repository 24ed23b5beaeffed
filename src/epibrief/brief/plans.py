"""What the one-page brief of each planning question shows."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from epibrief.core.errors import EpibriefError
from epibrief.core.result import Result

if TYPE_CHECKING:
    from epibrief.data.scenarios import Entries


class Plan(NamedTuple):
    question: str
    tables: tuple[str, ...]  # those that the page draws
    scenario: str = ""  # the class of its scenario, within epibrief.decide

    def entries(self) -> type[Entries]:
        module, _, name = self.scenario.rpartition(".")
        found: type[Entries] = getattr(import_module(f"epibrief.decide.{module}"), name)
        return found


PLANS = {
    "border": Plan(
        "Which mix of quarantine, tests and travel limits?",
        ("policies", "search"),
        "border_scenario.Border",
    ),
    "tracing": Plan("Is contact tracing enough?", ("days", "outbreaks", "chances", "map")),
    "antivirals": Plan(
        "How large an antiviral stock, and for whom?",
        ("stocks", "weeks", "prophylaxis"),
        "antivirals_scenario.Pandemic",
    ),
    "vaccinate": Plan(
        "Ring or mass vaccination?", ("strategies", "days", "map"), "vaccinate_scenario.Vaccination"
    ),
}


def with_table(result: Result, table: str) -> Result:
    """The same result, holding another of its tables."""
    settings = result.inputs["settings"]
    if table == settings["table"]:
        return result
    if "tables" not in result._extras:
        name = result.inputs["analysis"]
        raise EpibriefError(f"Only a result just made writes a page. Run `{name}` again.")
    return replace(
        result,
        table=result._extras["tables"][table]().fill_nan(None),
        inputs={**result.inputs, "settings": {**settings, "table": table}},
    )
