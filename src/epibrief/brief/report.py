"""The main job: a case list in, the brief out."""

from __future__ import annotations

import datetime as dt
import functools
import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from epibrief.brief import sections
from epibrief.brief.choose import choose
from epibrief.brief.output import save
from epibrief.brief.sections import Brief, Job, Section, guarded
from epibrief.core import checks
from epibrief.core.result import Result, analysis, make_result
from epibrief.core.seeds import DEFAULT_SEED, Seed, seed_of
from epibrief.data.check import check
from epibrief.data.parameters import DelayLike, OffspringLike, Parameters, PathogenLike
from epibrief.data.read import as_cases
from epibrief.decide import end
from epibrief.estimate import rt
from epibrief.estimate.severity import has_outcomes
from epibrief.simulate.branching import simulate_branching

_QUESTIONS = [
    ("rt", "Is it growing?", sections.growth),
    ("quarantine", "How long to quarantine?", sections.quarantine_length),
    ("end", "When is it over?", sections.end_date),
]
_WHERE_POSSIBLE = [
    ("nowcast", "How many are not yet reported?", sections.the_present),
    ("forecast", "What comes next?", sections.next_weeks),
    ("tracing", "Is tracing enough?", sections.tracing_needed),
]
_HEADLINES = {
    "check": ["cases", "first_date", "last_date", "as_of"],
    "rt": ["rt", "rt_lower", "rt_upper", "p_growing", "trend"],
    "quarantine": ["days", "days_lower", "days_upper", "whole_days", "measure"],
    "end": ["end_date", "end_date_lower", "end_date_upper", "rule_date", "p_more_cases", "over"],
    "nowcast": ["not_yet_reported", "not_yet_reported_lower", "not_yet_reported_upper"],
    "forecast": ["cases_ahead", "cases_ahead_lower", "cases_ahead_upper"],
    "tracing": ["least_capture", "least_capture_lower", "least_capture_upper"],
    "severity": ["cfr", "cfr_lower", "cfr_upper"],
}
# The options that each part takes.
_PARTS = {
    "rt": "serial_interval window prior_mean prior_sd level",
    "quarantine": "incubation generation_time serial_interval symptomatic r_symptomatic "
    "r_asymptomatic offspring measure target detection test_sensitivity infected level",
    "end": "serial_interval offspring reporting_delay incubation max_incubation threshold level "
    "reported more_cases r_after change_date",
    "nowcast": "reporting_delay max_delay level",
    "forecast": "serial_interval incubation reporting_delay max_delay days level",
    "tracing": "level",
    "severity": "onset_to_death level",
}


@analysis
def report(
    cases: Any,
    *,
    output: str | os.PathLike[str] | None = None,
    pathogen: PathogenLike | None = None,
    title: str | None = None,
    serial_interval: DelayLike | None = None,
    incubation: DelayLike | None = None,
    generation_time: DelayLike | None = None,
    reporting_delay: DelayLike | None = None,
    onset_to_death: DelayLike | None = None,
    offspring: OffspringLike | None = None,
    symptomatic: float | None = None,
    presymptomatic: float | None = None,
    r_symptomatic: float | None = None,
    r_asymptomatic: float | None = None,
    method: str | Sequence[str] = (),
    window: int | None = None,
    prior_mean: float | None = None,
    prior_sd: float | None = None,
    measure: str | None = None,
    target: float | None = None,
    detection: float | None = None,
    test_sensitivity: float | None = None,
    infected: int | None = None,
    threshold: float | None = None,
    max_incubation: float | None = None,
    max_delay: int | None = None,
    days: int | None = None,
    reported: float | Sequence[float] | None = None,
    more_cases: str | None = None,
    r_after: float | None = None,
    change_date: dt.date | str | int | None = None,
    level: float | None = None,
    rng: Seed = DEFAULT_SEED,
) -> Result:
    """Answer whether it is growing, how long to quarantine and when it is over.

    `cases` is what `read_cases` takes or returns. The brief is written to `output` if that is
    given, or later with `save`. Each parameter is your option, or else the file's own estimate
    where the data can bear one, or else the pathogen's. The options are those of the parts;
    `method` takes a method of `rt`, one of `end`, or a list of both.
    """
    parameters = Parameters(
        pathogen,
        serial_interval=serial_interval,
        incubation=incubation,
        generation_time=generation_time,
        reporting_delay=reporting_delay,
        onset_to_death=onset_to_death,
        offspring=offspring,
        symptomatic=symptomatic,
        presymptomatic=presymptomatic,
        r_symptomatic=r_symptomatic,
        r_asymptomatic=r_asymptomatic,
    )
    settings = {
        "window": window,
        "prior_mean": prior_mean,
        "prior_sd": prior_sd,
        "measure": measure,
        "target": target,
        "detection": detection,
        "test_sensitivity": test_sensitivity,
        "infected": infected,
        "threshold": threshold,
        "max_incubation": max_incubation,
        "max_delay": max_delay,
        "days": days,
        "reported": reported,
        "more_cases": more_cases,
        "r_after": r_after,
        "change_date": change_date,
        "level": level,
    }
    given = {key: value for key, value in settings.items() if value is not None} | parameters.given
    options = {
        part: {k: given[k] for k in keys.split() if k in given} for part, keys in _PARTS.items()
    }
    methods = [method] if isinstance(method, str) else list(method)
    for name in methods:
        checks.choice("method", name, (*rt.METHODS, *end.METHODS))
        options["rt" if name in rt.METHODS else "end"]["method"] = name
    seed = seed_of(rng)
    read = as_cases(cases, seed)
    choice = choose(replace(read, _groups={}), parameters, level or 0.95, seed)
    job = Job(read, choice.pathogen, options, seed)
    curve = check(job.pooled, rng=seed)
    by_group = check(read, rng=seed) if read._groups else None
    parts = [
        Section(
            "check", "The outbreak so far", "", curve.summary["answer"], curve, by_group=by_group
        )
    ]
    parts += [
        guarded(key, question, functools.partial(build, job)) for key, question, build in _QUESTIONS
    ]
    job = replace(job, found={part.key: part.result.summary for part in parts if part.result})
    for key, question, build in _WHERE_POSSIBLE:
        part = guarded(key, question, functools.partial(build, job))
        if part.result or not part.refused:
            parts.append(replace(part, headline=""))
    if has_outcomes(read):
        parts.append(
            replace(
                guarded("severity", "How deadly is it?", functools.partial(sections.fatality, job)),
                headline="",
            )
        )
    parts += sections.learnt(choice.fits)
    used = {
        name: entry
        for part in parts
        if part.result
        for name, entry in part.result.inputs.get("parameters", {}).items()
    }
    named = f"{job.pathogen.title}: outbreak brief" if job.pathogen.title else "Outbreak brief"
    inputs = {
        "pathogen": job.pathogen.name or None,
        "parameters": used,
        "parameters_not_used": [row for row in choice.rows(used) if row.get("unused")],
        "settings": {**settings, "method": methods},
        "data": curve.inputs["data"],
        "seed": seed,
        "files": [*parameters.files(), *curve.inputs["files"]],
    }
    result = _gathered(Brief(title or named, parts, choice.rows(used), choice.faults), inputs)
    if output is not None:
        save(result, output)
    return result


def _gathered(brief: Brief, inputs: dict[str, Any]) -> Result:
    summary: dict[str, Any] = {key: None for keys in _HEADLINES.values() for key in keys}
    rows: list[tuple[str | None, ...]] = []
    for part in brief.sections:
        values = part.result.summary if part.result else {}
        summary |= {key: values.get(key) for key in _HEADLINES.get(part.key, [])}
        rows.append((None, part.key, part.question, part.answer))
        if part.by_group:
            answers = part.by_group._extras["answers"].items()
            rows += [(name, part.key, part.question, answer) for name, answer in answers]
    results = [part.result for part in brief.sections if part.result]
    failures = [f"{part.question} {part.answer}" for part in brief.sections if not part.result]
    return make_result(
        "report",
        answer="\n".join(
            f"{part.question} {part.answer}" for part in brief.sections if part.headline
        ),
        summary=summary,
        table=pl.DataFrame(
            rows, dict.fromkeys(("group", "section", "question", "answer"), pl.String), orient="row"
        ),
        inputs=inputs,
        assumptions=[text for result in results for text in result.assumptions],
        warnings=[
            *failures,
            *brief.faults,
            *(text for result in results for text in result.warnings),
        ],
        brief=brief,
    )


DEMO_OPTIONS: dict[str, Any] = {"pathogen": "sars", "title": "Demonstration: a simulated outbreak"}


def demo_outbreak(rng: Seed = DEFAULT_SEED) -> Result:
    return simulate_branching(
        pathogen="sars",
        offspring="negbin(R=2.2, k=0.8)",
        reporting_delay="gamma(mean=3, sd=2)",
        isolation_delay="gamma(mean=4, sd=2)",
        traced=0.6,
        control_day=30,
        initial=12,
        days=56,
        start_date="2031-03-03",
        rng=rng,
    )


@analysis
def demo(*, output: str | os.PathLike[str] | None = None, rng: Seed = DEFAULT_SEED) -> Result:
    """The brief for a simulated SARS-like outbreak, with isolation and tracing from day 30."""
    result = report(demo_outbreak(rng), **DEMO_OPTIONS, rng=rng)
    brief = replace(sections.brief_of(result), simulated=True)
    said = (
        "The cases are simulated. They describe no real outbreak or person.",
        *result.assumptions,
    )
    result = replace(result, assumptions=said, _extras={"brief": brief})
    if output is not None:
        save(result, output)
    return result
