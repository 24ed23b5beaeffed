"""Which value of each parameter the brief uses: your option, this file, or a cited paper."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from epibrief.core import wording
from epibrief.core.errors import BadOption, EpibriefError
from epibrief.core.offspring import Offspring
from epibrief.core.pathogen import QUANTITIES, Parameter, Pathogen
from epibrief.core.result import Result
from epibrief.data.cases import Cases, LineList
from epibrief.data.parameters import Parameters, as_parameter, describe
from epibrief.data.windows import KINDS
from epibrief.estimate.delay import delay
from epibrief.estimate.early_r import early_r
from epibrief.estimate.offspring import ENOUGH_LINKED, offspring

THIS_FILE = "this file"


@dataclass
class Choice:
    pathogen: Pathogen  # the preset, with the file's estimates put in where they are sound
    fits: dict[str, Result] = field(default_factory=dict)
    passed_over: dict[str, list[Parameter]] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)

    def rows(self, used: dict[str, dict[str, Any]]) -> list[dict[str, Any]]:
        """Each parameter that was used, followed by the other values that there were for it."""
        rows = []
        for name in QUANTITIES:
            rows += [used[name]] if name in used else []
            if name in used or name in self.fits:
                rows += [
                    describe(name, p) | {"unused": True} for p in self.passed_over.get(name, [])
                ]
        return rows


def choose(cases: Cases, parameters: Parameters, level: float, seed: int) -> Choice:
    preset = parameters.pathogen or Pathogen("", "")
    chosen = dict(preset.parameters)
    choice = Choice(replace(preset, parameters=chosen))
    if isinstance(cases, LineList):
        for kind, name in KINDS.items():
            _try(choice, name, delay, cases, kind=kind, level=level, rng=seed)
        _try(choice, "offspring", offspring, cases, level=level, rng=seed)
    for name in QUANTITIES:
        fit = choice.fits.get(name)
        own = _from_file(name, fit) if fit and fit.inputs["fitted"] else None
        sound = fit is not None and fit.summary["reliable"]
        ranked = [parameters.given.get(name), own if sound else None, preset.parameters.get(name)]
        offered = [parameter for parameter in ranked if parameter]
        if offered:
            chosen[name] = offered[0]
        choice.passed_over[name] = [p for p in (*offered[1:], None if sound else own) if p]
    interval = chosen.get("serial_interval") or chosen.get("generation_time")
    if interval and not {"offspring", "r0", "r_symptomatic"} & set(chosen):
        found = early_r(cases, interval.value, seed)
        chosen |= (
            {"offspring": _from_early_rt(found, choice.fits.get("offspring"))} if found else {}
        )
    return choice


def _try(
    choice: Choice, name: str, fit: Callable[..., Result], cases: Cases, **options: Any
) -> None:
    try:
        choice.fits[name] = fit(cases, **options)
    except BadOption:
        raise
    except EpibriefError:  # the file cannot show this one
        return
    except Exception as error:  # the brief must go on without it
        choice.faults.append(
            f"Fitting the {QUANTITIES[name][0]} to this file failed through a fault in epibrief "
            f"({type(error).__name__}), so the file's own value is not used. Please report it."
        )


def _from_file(name: str, fit: Result) -> Parameter:
    summary = fit.summary
    if name == "offspring":
        note = (
            f"From the first {summary['early_n']} cases; the infector is known for "
            f"{summary['linked']:.0%} of local cases."
        )
    else:
        note = (
            f"Fitted to {summary['n']:,} rows: mean {wording.estimate(summary, 'mean', 'days')}, "
            f"95th percentile {wording.estimate(summary, 'q95')}."
        )
    if not summary["reliable"]:
        note += (
            " The data cannot bear it: " + fit.warnings[0][0].lower() + fit.warnings[0][1:]
            if fit.warnings
            else " That is too few."
        )
    return replace(as_parameter(name, fit), source=THIS_FILE, note=note)


def _from_early_rt(found: Offspring, fit: Result | None) -> Parameter:
    lacking = (
        "too many links are missing"
        if fit and (fit.summary["linked"] or 1) < ENOUGH_LINKED
        else "the file has too few links"
    )
    note = (
        f"R is the early Rt, since {lacking} to count offspring. No superspreading is assumed, "
        "which is the cautious choice."
    )
    warning = f"{note} Control may have cut R since; give published values to compare."
    return Parameter(found, THIS_FILE, note, assumed=True, warnings=(warning,))
