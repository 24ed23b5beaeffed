"""Scenario files for `quarantine` and `tracing`, whose entries are their options.

Defaults come from the function and help from the command line's; only labels and units are here.
"""

from __future__ import annotations

import inspect
from typing import Annotated, Any, Literal

import pydantic
from pydantic import AfterValidator

import epibrief
from epibrief.brief.options import ANALYSIS, OWN
from epibrief.core.offspring import Offspring
from epibrief.data.scenarios import Entries, Number, Share, UncertainDelayText, Whole, entry
from epibrief.decide.quarantine import METHODS
from epibrief.decide.quarantine_setup import MEASURES

OffspringText = Annotated[str, AfterValidator(lambda text: Offspring.parse(text) and text)]
_Dispersion = Annotated[float, pydantic.Field(strict=True, allow_inf_nan=True)]
_DELAY = "gamma(mean=5, sd=2)"

# By option: its label, unit, type, and an example if it has no default.
FIELDS: dict[str, tuple[str, str, Any, Any]] = {
    "pathogen": ("Pathogen", "", str, "sars"),
    "measure": ("Measure of the effect", "", Literal[MEASURES], MEASURES[0]),
    "target": ("Target", "", Share, None),
    "detection": ("Chance that symptoms are noticed", "", Share, None),
    "test_sensitivity": ("Sensitivity of a test", "", Share, None),
    "infected": ("Infected arrivals", "people", Whole, None),
    "method": ("Method", "", Literal[METHODS], None),
    "capture": ("Capture rate", "a day", Share, None),
    "start": ("First day of tracing", "", Whole, None),
    "imported": ("Imported cases", "people", Whole, None),
    "stay": ("Their stay", "days", Whole, 5),
    "days": ("Horizon", "days", Whole, None),
    "traceable": ("Share of contacts who can be named", "", Share, None),
    "case_finding": ("Chance of finding a case", "a day", Share, None),
    "quarantine_effect": ("Effect of quarantine", "", Share, None),
    "capacity": ("Capacity", "contacts a day", Number, 50),
    "contacts": ("Contacts of each case", "people", Number, None),
    "population": ("Population", "people", Whole, 20_000),
    "control_limit": ("Largest outbreak that counts as controlled", "cases", Whole, 100),
    "r0": ("Basic reproduction number", "", Number, 3),
    "k": ("Dispersion", "", _Dispersion, 0.5),
    "offspring": ("Offspring", "", OffspringText, "negbin(R=2, k=0.5)"),
    "incubation": ("Incubation period", "", UncertainDelayText, _DELAY),
    "serial_interval": ("Serial interval", "", UncertainDelayText, _DELAY),
    "generation_time": ("Generation time", "", UncertainDelayText, _DELAY),
    "reporting_delay": ("Reporting delay", "", UncertainDelayText, _DELAY),
    "infectious_until": ("End of infectiousness", "", UncertainDelayText, _DELAY),
    "latent_period": ("Latent period", "", UncertainDelayText, _DELAY),
    "infectious_period": ("Infectious period", "", UncertainDelayText, _DELAY),
    "prodrome": ("Prodrome", "", UncertainDelayText, _DELAY),
    "infectious_days": ("Infectious illness", "days", Whole, 6),
    "presymptomatic": ("Share of transmission before symptoms", "", Share, 0.3),
    "symptomatic": ("Share who get symptoms", "", Share, 0.7),
    "asymptomatic_infectiousness": ("Relative infectiousness without symptoms", "", Number, 0.5),
    "r_symptomatic": ("R with symptoms", "", Number, 2),
    "r_asymptomatic": ("R without symptoms", "", Number, 1),
    "reported": ("Share of cases reported", "", Share, 0.8),
    "threshold": ("Accepted chance of more cases", "", Share, 0.05),
}
_HEADINGS = {"pathogen": "The question", "r0": "The pathogen's parameters, in place of its own"}


def of_options(command: str, names: list[str] | None = None, **example: Any) -> type[Entries]:
    """The class of that command's scenario. `example` is what its bundled one changes."""
    signature = inspect.signature(getattr(epibrief, command)).parameters
    fields: dict[str, Any] = {}
    names = names or [name for name in FIELDS if name in signature]
    own = next(name for name in names if list(FIELDS).index(name) >= list(FIELDS).index("r0"))
    for name in names:
        label, unit, kind, sample = FIELDS[name]
        default, told = signature[name].default, (ANALYSIS | OWN.get(command, {}))[name].help
        heading = _HEADINGS.get("r0" if name == own else name, "")
        made = entry(default, label, told, unit=unit, source=None, heading=heading, example=sample)
        fields[name] = (kind | None if default is None else kind, made)
    entries: type[Entries] = pydantic.create_model(command, __base__=Entries, **fields)
    entries.COMMAND, entries.BUNDLED, entries.OF_OPTIONS = command, {"example": example}, True
    return entries


Quarantine = of_options("quarantine", pathogen="covid-19")
Tracing = of_options("tracing")
