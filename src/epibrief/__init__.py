"""epibrief turns an outbreak's case list into decisions."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from epibrief.core.version import __version__ as __version__

if TYPE_CHECKING:
    from epibrief.brief.output import save as save
    from epibrief.brief.plot import plot as plot
    from epibrief.brief.report import demo as demo
    from epibrief.brief.report import report as report
    from epibrief.core.delay import Delay as Delay
    from epibrief.core.errors import EpibriefError as EpibriefError
    from epibrief.core.errors import EpibriefWarning as EpibriefWarning
    from epibrief.core.offspring import Offspring as Offspring
    from epibrief.core.pathogen import Pathogen as Pathogen
    from epibrief.core.result import Result as Result
    from epibrief.data.cases import Incidence as Incidence
    from epibrief.data.cases import LineList as LineList
    from epibrief.data.check import check as check
    from epibrief.data.pathogens import pathogens as pathogens
    from epibrief.data.read import read_cases as read_cases
    from epibrief.data.saved import load_result as load_result
    from epibrief.decide.end import end as end
    from epibrief.decide.quarantine import quarantine as quarantine
    from epibrief.estimate.rt import rt as rt

# Each name is imported on first use, so that a command pays only for what it runs.
_HOMES = {
    "Delay": "core.delay",
    "EpibriefError": "core.errors",
    "EpibriefWarning": "core.errors",
    "Incidence": "data.cases",
    "LineList": "data.cases",
    "Offspring": "core.offspring",
    "Pathogen": "core.pathogen",
    "Result": "core.result",
    "check": "data.check",
    "demo": "brief.report",
    "end": "decide.end",
    "load_result": "data.saved",
    "pathogens": "data.pathogens",
    "plot": "brief.plot",
    "quarantine": "decide.quarantine",
    "read_cases": "data.read",
    "report": "brief.report",
    "rt": "estimate.rt",
    "save": "brief.output",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'epibrief' has no attribute '{name}'")
    return getattr(import_module(f"epibrief.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
