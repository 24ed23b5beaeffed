"""The planning questions, and what the one-page brief of each shows."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from epibrief.core.errors import EpibriefError
from epibrief.core.result import Result

if TYPE_CHECKING:
    from epibrief.data.scenarios import Entries


class Plan(NamedTuple):
    label: str
    question: str
    tables: tuple[str, ...]  # those that its one-page brief draws, if it has one
    scenario: str  # where the class of its scenario is

    def entries(self) -> type[Entries]:
        module, _, name = self.scenario.rpartition(".")
        found: type[Entries] = getattr(import_module(f"epibrief.{module}"), name)
        return found


QUESTIONS = {
    "quarantine": Plan(
        "Quarantine", "How many days of quarantine?", (), "brief.option_files.Quarantine"
    ),
    "border": Plan(
        "Borders",
        "Which mix of quarantine, tests and travel limits?",
        ("policies", "search"),
        "decide.border_scenario.Border",
    ),
    "tracing": Plan(
        "Tracing",
        "Is contact tracing enough?",
        ("days", "outbreaks", "chances", "map"),
        "brief.option_files.Tracing",
    ),
    "vaccinate": Plan(
        "Vaccination",
        "Ring or mass vaccination?",
        ("strategies", "days", "map"),
        "decide.vaccinate_scenario.Vaccination",
    ),
    "antivirals": Plan(
        "Antivirals",
        "How large an antiviral stock, and for whom?",
        ("stocks", "weeks", "prophylaxis"),
        "decide.antivirals_scenario.Pandemic",
    ),
}
PLANS = {name: plan for name, plan in QUESTIONS.items() if plan.tables}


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
