"""How many days of quarantine?"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np
import polars as pl

from epibrief.core import checks, wording
from epibrief.core.errors import EpibriefError, option
from epibrief.core.numeric import interval, tails
from epibrief.core.pathogen import QUANTITIES
from epibrief.core.result import Result, analysis, make_result, with_interval
from epibrief.data.parameters import DelayLike, OffspringLike, Parameters, PathogenLike
from epibrief.decide.quarantine_models import COUNTS_SHOWN, NegativeBinomial, epidemic_delay
from epibrief.decide.quarantine_setup import (
    LONGEST_QUARANTINE,
    MEASURES,
    Setup,
    days_needed,
    settle,
)

METHODS = ("exact", "published")
_OF_CHAINS = ("extinction", "outbreak")
_BEYOND_SYMPTOMS = [name for name in QUANTITIES if name not in ("incubation", "symptomatic")]
_SECONDARY = [*(f"p_secondary_{n}" for n in range(COUNTS_SHOWN)), "p_secondary_more"]

# What each measure achieves, and when to choose it (Nishiura 2009, section 6, A to E).
_AIMS = {
    "symptomatic": "find {share} of those who will fall ill",
    "infectious": "keep {share} of the infected from leaving while they can still infect others",
    "transmission": "prevent {share} of onward transmission",
    "extinction": "leave a {share} chance of no outbreak from {infected}",
    "outbreak": "cut the chance of an outbreak from {infected} by {share}",
}
_GUIDE = {
    "symptomatic": "Choose it when nearly everyone infected gets symptoms.",
    "infectious": (
        "Choose it when some never get symptoms, symptoms can be missed, or a test is used."
    ),
    "transmission": "As infectious; it is shorter when people without symptoms infect far fewer.",
    "extinction": (
        "Choose it when some will slip through, and what counts is that no outbreak follows."
    ),
    "outbreak": "As extinction, but against the risk with no measure at all.",
}
_GUIDE_TO_DELAY = (
    "If an outbreak can only be put off, take infectious or transmission and judge it by the days "
    "won"
)


@dataclass(frozen=True)
class _Settings:
    measure: str
    target: float
    method: str
    detection: float
    test_sensitivity: float
    infected: int
    k: float | None
    introductions: float
    growth_rate: float | None
    level: float


@analysis
def quarantine(
    *,
    pathogen: PathogenLike | None = None,
    measure: str | None = None,
    target: float = 0.95,
    incubation: DelayLike | None = None,
    generation_time: DelayLike | None = None,
    serial_interval: DelayLike | None = None,
    infectious_until: DelayLike | None = None,
    latent_period: DelayLike | None = None,
    infectious_period: DelayLike | None = None,
    symptomatic: float | None = None,
    r_symptomatic: float | None = None,
    r_asymptomatic: float | None = None,
    offspring: OffspringLike | None = None,
    k: float | None = None,
    detection: float = 1.0,
    test_sensitivity: float = 0.0,
    infected: int = 10,
    method: str = "exact",
    introductions: float = 0.1,
    growth_rate: float | None = None,
    level: float = 0.95,
) -> Result:
    """Find the shortest quarantine whose effect reaches `target`.

    Parameters
    ----------
    measure
        ``"symptomatic"``, ``"infectious"``, ``"transmission"``, ``"extinction"`` or
        ``"outbreak"``. By default the longer of the first two, or ``"infectious"`` where symptoms
        can be missed or a test is used.
    incubation, generation_time, serial_interval, infectious_until
        Delays that override the pathogen's. `infectious_until` runs from infection to the loss of
        infectiousness.
    latent_period, infectious_period
        Give both to derive the generation time and `infectious_until` from them.
    symptomatic, r_symptomatic, r_asymptomatic
        The share who get symptoms, and R with and without them.
    offspring, k
        An offspring distribution, or only its dispersion.
    detection, test_sensitivity
        The chances that symptoms are noticed, and that a test finds an infected person.
    infected
        How many infected people enter, for ``"extinction"`` and ``"outbreak"``.
    method
        ``"exact"``, or ``"published"`` for the equations of Nishiura 2009, which are too short.
    introductions, growth_rate
        For the delay of an epidemic: introductions that take hold accumulate as
        ``introductions * (exp(growth_rate * days) - 1)``. The rate follows from R0 by default.
    level
        Of the intervals, where a parameter is uncertain.
    """
    settings = _Settings(
        "" if measure is None else checks.choice("measure", measure, MEASURES),
        checks.share("target", target),
        checks.choice("method", method, METHODS),
        checks.share("detection", detection, example=0.8),
        checks.share("test_sensitivity", test_sensitivity, example=0.7),
        checks.whole("infected", infected),
        None if k is None else checks.positive("k", k, example=0.5),
        checks.positive("introductions", introductions, example=0.1),
        None if growth_rate is None else checks.positive("growth_rate", growth_rate, example=0.2),
        checks.share("level", level, ends=False),
    )
    parameters = Parameters(
        pathogen,
        incubation=incubation,
        generation_time=generation_time,
        serial_interval=serial_interval,
        infectious_until=infectious_until,
        latent_period=latent_period,
        infectious_period=infectious_period,
        symptomatic=symptomatic,
        r_symptomatic=r_symptomatic,
        r_asymptomatic=r_asymptomatic,
        offspring=offspring,
    )
    return _quarantine(parameters, settings)


def _quarantine(parameters: Parameters, settings: _Settings) -> Result:
    setup, assumed = settle(
        parameters, settings.k, settings.detection, settings.test_sensitivity, settings.infected
    )
    lengths = {
        measure: _length(setup, measure, settings.method, settings.target) for measure in MEASURES
    }
    if not settings.measure:
        settings = replace(settings, measure=_default_measure(setup, lengths))
    risk = _risk(setup, parameters, settings)
    days = lengths[settings.measure] or 0.0
    if math.isinf(days):
        _out_of_reach(risk, settings)
    drawn = [d.risk(settings.measure, settings.method) or risk for d in setup.draws()]
    spread_of_days = np.array([days_needed(r, 1 - settings.target, steps=12) for r in drawn])
    bounds = [None, None]
    if len(drawn) and np.ptp(np.minimum(spread_of_days, LONGEST_QUARANTINE)) > 0:
        bounds = list(np.quantile(spread_of_days, tails(settings.level), method="higher"))
    else:
        drawn = []
    cautious = max(days, bounds[1] or 0)
    if math.isinf(cautious):
        raise EpibriefError(
            f"The parameters are so uncertain that no length is sure to reach the target (the best "
            f"guess is {wording.figure(days)} days). Lower {option('target')}, or narrow them."
        )
    whole_days = math.ceil(cautious)
    table = _table(setup, risk, drawn, whole_days, settings)
    at_release = _row(setup, whole_days, settings)
    spread = setup.spread(settings.method)
    other = "published" if settings.method == "exact" else "exact"
    both = {settings.method: days, other: _length(setup, settings.measure, other, settings.target)}
    spreading = [*_form_of_spread(setup, settings), *assumed]
    summary = {
        **with_interval("days", days, *bounds),
        "whole_days": whole_days,
        "measure": settings.measure,
        "target": settings.target,
        "effect": 1 - risk(whole_days),
        "published_days": both["published"],
        "exact_days": both["exact"],
        "r0": spread.r0 if spread else None,
        **at_release,
        **{f"{measure}_days": length for measure, length in lengths.items()},
    }
    return make_result(
        "quarantine",
        answer=_answer(summary, settings),
        summary=summary,
        table=table,
        inputs={**parameters.record(), "settings": vars(settings)},
        assumptions=[*_assumptions(setup, settings), *spreading, *parameters.assumptions()],
        warnings=[
            *_warnings(setup, summary, settings),
            *parameters.warnings(_BEYOND_SYMPTOMS if settings.measure == "symptomatic" else ()),
        ],
        aside=[]
        if settings.measure != "symptomatic"
        else [*_BEYOND_SYMPTOMS, *spreading, *parameters.assumptions(_BEYOND_SYMPTOMS)],
        sections={
            "Which measure to choose": _guide(lengths, summary, settings),
            "After release": _after_release(summary, settings),
        },
    )


def _length(setup: Setup, measure: str, method: str, target: float) -> float | None:
    risk, spread = setup.risk(measure, method), setup.spread(method)
    if risk is None or (measure == "outbreak" and spread and spread.r0 <= 1):
        return None
    days = days_needed(risk, 1 - target)
    # A tail that fades until it underflows to zero has not really ended.
    fades = target == 1 and 0 < days < math.inf and risk(0.99 * days) < 1e-50
    return math.inf if fades else days


def _default_measure(setup: Setup, lengths: dict[str, float | None]) -> str:
    entrants, infectious = setup.entrants, lengths["infectious"]
    if infectious is not None and (entrants.detection < 1 or entrants.test_sensitivity > 0):
        return "infectious"
    return "infectious" if (infectious or 0) > (lengths["symptomatic"] or 0) else "symptomatic"


def _risk(setup: Setup, parameters: Parameters, settings: _Settings) -> Callable[[float], float]:
    if settings.measure != "symptomatic" and not (setup.ending or setup.generation):
        parameters.need("generation_time")
    spread = setup.spread(settings.method)
    if settings.measure == "outbreak" and spread and spread.r0 <= 1:
        raise EpibriefError(
            f"R0 is {spread.r0:.3g}, not above 1, so every chain dies out even with no quarantine "
            "and there is no chance of an outbreak to cut. Use "
            f"{option('measure', 'transmission')}."
        )
    risk: Callable[[float], float] = setup.risk(
        settings.measure, settings.method
    ) or parameters.need("offspring")
    return risk


def _out_of_reach(risk: Callable[[float], float], settings: _Settings) -> NoReturn:
    most = 1 - risk(LONGEST_QUARANTINE)
    cause = (
        "some people always take longer"
        if most > 0.9999
        else f"however long it is, its effect stays at or below {most:.1%}"
    )
    lower = 0.99 if most > 0.9999 else math.floor(most * 100 - 1e-6) / 100
    better = "" if settings.detection == 1 else f", raise {option('detection')} or add a test"
    raise EpibriefError(
        f"No length of quarantine reaches a target of {wording.exact_percent(settings.target)}: "
        f"{cause}. Lower it, such as to {option('target', max(lower, 0))}{better}."
    )


def _row(setup: Setup, t: float, settings: _Settings) -> dict[str, float]:
    """What follows a release on day t."""
    row = dict.fromkeys(["p_no_outbreak", "delay_days", "secondary_cases", *_SECONDARY], math.nan)
    spread = setup.spread(settings.method)
    if spread is None:
        return row
    row |= zip(_SECONDARY, spread.secondary_cases(t, settings.infected), strict=True)
    row["secondary_cases"] = spread.mean_secondary_cases(t, settings.infected)
    row["p_no_outbreak"] = 1 - spread.outbreak_chance(t, settings.infected)
    if spread.r0 > 1:
        # Introductions are thinned one person at a time; the paper thins by the whole group's risk.
        group = 1 if settings.method == "exact" else settings.infected
        left = spread.outbreak_chance(t, group) / spread.outbreak_chance(None, group)
        rate = settings.growth_rate or setup.growth_rate
        row["delay_days"] = epidemic_delay(left, settings.introductions, rate)
    return {name: value if math.isfinite(value) else math.nan for name, value in row.items()}


def _table(
    setup: Setup,
    risk: Callable[[float], float],
    drawn: list[Callable[[float], float]],
    whole_days: int,
    settings: _Settings,
) -> pl.DataFrame:
    last = max(21, math.ceil(1.5 * whole_days))
    days = range(0, last + 1, max(last // 200, 1))
    effect = [1 - risk(t) for t in days]
    bounds = [np.full(len(days), np.nan)] * 2
    if drawn:
        bounds = list(interval(np.array([[1 - r(t) for t in days] for r in drawn]), settings.level))
    head = pl.DataFrame({"day": days, **with_interval("effect", effect, *bounds)})
    return head.hstack(pl.DataFrame([_row(setup, t, settings) for t in days]))


def _aim(measure: str, settings: _Settings) -> str:
    infected = wording.count(settings.infected, "infected person", "infected people")
    return _AIMS[measure].format(share=wording.exact_percent(settings.target), infected=infected)


def _answer(summary: dict[str, Any], settings: _Settings) -> str:
    aim = _aim(settings.measure, settings)
    if settings.measure == "extinction" and summary["r0"] <= 1:
        return (
            f"R0 is {summary['r0']:.3g}, not above 1, so every chain dies out even with no "
            f"quarantine and this measure gives no length. Use {option('measure', 'transmission')}."
        )
    if summary["whole_days"] == 0:
        return f"No quarantine is needed to {aim}."
    answer = f"Quarantine for {wording.count(summary['whole_days'], 'day')} to {aim}."
    if summary["days_upper"] is not None:
        lower, days, upper = (summary[key] for key in ("days_lower", "days", "days_upper"))
        answer += (
            f" That is the cautious end of an estimate of {days:.1f} days ({lower:.1f} to "
            f"{upper:.1f})."
        )
    if settings.measure in _OF_CHAINS and summary["published_days"] is not None:
        answer += (
            f"\nThe exact length is {summary['exact_days']:.2f} days, and the published equations "
            f"give {summary['published_days']:.2f}. They differ because those cut the R of people "
            "who leave still infectious a second time."
        )
    return answer


def _guide(
    lengths: dict[str, float | None], summary: dict[str, Any], settings: _Settings
) -> list[str]:
    def length(measure: str) -> str:
        days = lengths[measure]
        if measure in _OF_CHAINS and (summary["r0"] or 2) <= 1:
            return "means nothing here, as R0 is not above 1"
        if days is None:
            return "needs more parameters"
        return (
            f"{'no length is enough' if math.isinf(days) else f'{days:.2f} days'} to "
            f"{_aim(measure, settings)}"
        )

    won = summary["delay_days"]
    delay = f": {won:.1f} here." if math.isfinite(won) else "."
    return [*(f"{m}: {length(m)}. {_GUIDE[m]}" for m in MEASURES), _GUIDE_TO_DELAY + delay]


def _after_release(summary: dict[str, Any], settings: _Settings) -> list[str]:
    if summary["r0"] is None:
        return []
    chances = [f"{n}: {wording.percent(summary[name])}" for n, name in enumerate(_SECONDARY[:3])]
    more = wording.percent(sum(summary[name] for name in _SECONDARY[3:]))
    return [
        "If "
        f"{wording.count(settings.infected, 'infected person enters', 'infected people enter')}, "
        f"those released on day {summary['whole_days']} cause "
        f"{wording.figure(summary['secondary_cases'])} cases on average. The chances are "
        f"{'; '.join(chances)}; more: {more}."
    ]


def _assumptions(setup: Setup, settings: _Settings) -> list[str]:
    found = [
        "Everyone is infected just before entering, the worst case, and nobody is infected inside.",
        "Anyone whose symptoms are noticed is isolated, and everyone else stays to the end.",
    ]
    if settings.measure != "symptomatic":
        found.append("When symptoms begin says nothing about when a person is infectious.")
    if settings.test_sensitivity:
        found.append("The test is as sensitive on any day, with or without symptoms.")
    if setup.entrants.symptomatic == 1:
        found.append(f"Everyone infected gets symptoms; if not, set {option('symptomatic')}.")
    return found


def _form_of_spread(setup: Setup, settings: _Settings) -> list[str]:
    found = []
    spread = setup.spread(settings.method)
    if spread and spread.r0 <= 1:
        found.append(
            "R0 is not above 1, so every chain dies out and there is no epidemic to delay."
        )
    elif isinstance(spread, NegativeBinomial):
        found.append(
            "Those released infect a negative-binomial number, with R cut to the transmission "
            "still to come."
        )
    elif spread and settings.method == "exact":
        found.append(
            "Those released infect others at a constant rate until their infectiousness ends."
        )
    return found


def _warnings(setup: Setup, summary: dict[str, Any], settings: _Settings) -> list[str]:
    found = []
    spread, measure = setup.spread(settings.method), settings.measure
    if measure == "extinction" and spread and spread.r0 <= 1:
        found.append(
            "With R0 not above 1, chains die out by themselves, yet may be long. Use "
            f"{option('measure', 'transmission')}."
        )
    elif settings.method == "published" and measure in _OF_CHAINS:
        found.append(
            f"The published equations understate the risk. Decide with {option('method', 'exact')}."
        )
    if measure == "symptomatic" and setup.entrants.symptomatic < 1:
        found.append(
            f"This measure ignores the {1 - setup.entrants.symptomatic:.0%} who never get "
            f"symptoms. Compare {option('measure', 'infectious')}, and consider a test before "
            "release."
        )
    still_incubating = float(setup.entrants.incubation.sf(summary["whole_days"]))
    if (
        measure != "symptomatic"
        and still_incubating > max(1 - settings.target, 0.05)
        and summary["whole_days"]
    ):
        found.append(
            f"{wording.percent(still_incubating)} of those who get symptoms get them only after "
            f"day {summary['whole_days']}. This measure takes many of them to be past infecting by "
            "then; if people are most infectious once ill, it is too short. Compare "
            f"{option('measure', 'symptomatic')}."
        )
    if (
        setup.ending
        and (settings.k is not None or (setup.offspring and math.isfinite(setup.offspring.k)))
        and measure in _OF_CHAINS
    ):
        found.append(
            "k was not used: with a time to loss of infectiousness, the spread in offspring comes "
            f"from that. To use k, give {option('generation_time')} instead."
        )
    return found
