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
    from epibrief.core.parallel import running_on as running_on
    from epibrief.core.pathogen import Pathogen as Pathogen
    from epibrief.core.result import Result as Result
    from epibrief.data.cases import Incidence as Incidence
    from epibrief.data.cases import LineList as LineList
    from epibrief.data.check import check as check
    from epibrief.data.pathogens import pathogens as pathogens
    from epibrief.data.read import read_cases as read_cases
    from epibrief.data.saved import load_result as load_result
    from epibrief.decide.antivirals import antivirals as antivirals
    from epibrief.decide.border import border as border
    from epibrief.decide.end import end as end
    from epibrief.decide.quarantine import quarantine as quarantine
    from epibrief.decide.tracing import tracing as tracing
    from epibrief.decide.vaccinate import vaccinate as vaccinate
    from epibrief.estimate.delay import delay as delay
    from epibrief.estimate.exposure import exposure as exposure
    from epibrief.estimate.fit import fit_model as fit_model
    from epibrief.estimate.forecast import forecast as forecast
    from epibrief.estimate.infections import infections as infections
    from epibrief.estimate.nowcast import nowcast as nowcast
    from epibrief.estimate.offspring import offspring as offspring
    from epibrief.estimate.r0.events import r0_events as r0_events
    from epibrief.estimate.r0.final_size import r0_final_size as r0_final_size
    from epibrief.estimate.r0.growth import r0_growth as r0_growth
    from epibrief.estimate.r0.household import r0_household as r0_household
    from epibrief.estimate.r0.serology import r0_serology as r0_serology
    from epibrief.estimate.rt import rt as rt
    from epibrief.estimate.severity import severity as severity
    from epibrief.simulate.branching import simulate_branching as simulate_branching
    from epibrief.simulate.compartments import simulate_model as simulate_model
    from epibrief.simulate.model import Model as Model
    from epibrief.simulate.network import simulate_network as simulate_network

# Each name is imported on first use, so that a command pays only for what it runs.
_HOMES = {
    "Delay": "core.delay",
    "EpibriefError": "core.errors",
    "EpibriefWarning": "core.errors",
    "Incidence": "data.cases",
    "LineList": "data.cases",
    "Model": "simulate.model",
    "Offspring": "core.offspring",
    "Pathogen": "core.pathogen",
    "Result": "core.result",
    "antivirals": "decide.antivirals",
    "border": "decide.border",
    "check": "data.check",
    "delay": "estimate.delay",
    "demo": "brief.report",
    "end": "decide.end",
    "exposure": "estimate.exposure",
    "fit_model": "estimate.fit",
    "forecast": "estimate.forecast",
    "infections": "estimate.infections",
    "load_result": "data.saved",
    "nowcast": "estimate.nowcast",
    "offspring": "estimate.offspring",
    "pathogens": "data.pathogens",
    "plot": "brief.plot",
    "quarantine": "decide.quarantine",
    "r0_events": "estimate.r0.events",
    "r0_final_size": "estimate.r0.final_size",
    "r0_growth": "estimate.r0.growth",
    "r0_household": "estimate.r0.household",
    "r0_serology": "estimate.r0.serology",
    "read_cases": "data.read",
    "report": "brief.report",
    "rt": "estimate.rt",
    "running_on": "core.parallel",
    "save": "brief.output",
    "severity": "estimate.severity",
    "simulate_branching": "simulate.branching",
    "simulate_model": "simulate.compartments",
    "simulate_network": "simulate.network",
    "tracing": "decide.tracing",
    "vaccinate": "decide.vaccinate",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'epibrief' has no attribute '{name}'")
    return getattr(import_module(f"epibrief.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
