"""When is it over?"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from epibrief.core import checks, wording
from epibrief.core.delay import Delay
from epibrief.core.distribution import joint_draws
from epibrief.core.errors import EpibriefError, column_option, option
from epibrief.core.numeric import Array, interval, tails
from epibrief.core.offspring import Offspring
from epibrief.core.result import Result, analysis, make_result, with_interval
from epibrief.core.seeds import DEFAULT_SEED, Seed, seed_of
from epibrief.data.cases import Cases, Incidence, LineList
from epibrief.data.dates import date_column
from epibrief.data.groups import analyse_cases
from epibrief.data.notes import describe_rows
from epibrief.data.parameters import DelayLike, OffspringLike, Parameters, PathogenLike
from epibrief.decide import end_kernels

METHODS = ("published", "traced")
_LONGEST_WAIT = 3650
_STRICTER = 0.01
IN_FULL_COURSE = 0.9999  # a chance of more cases at which an end date is no forecast at all


@dataclass(frozen=True)
class _Settings:
    method: str
    threshold: float
    max_incubation: float | None
    level: float


@analysis
def end(
    cases: Any,
    *,
    pathogen: PathogenLike | None = None,
    serial_interval: DelayLike | None = None,
    offspring: OffspringLike | None = None,
    reporting_delay: DelayLike | None = None,
    incubation: DelayLike | None = None,
    max_incubation: float | None = None,
    threshold: float = 0.05,
    method: str | None = None,
    level: float = 0.95,
    rng: Seed = DEFAULT_SEED,
) -> Result:
    """Find the first day on which the chance of any more cases is below `threshold`.

    Parameters
    ----------
    cases
        What `read_cases` takes or returns.
    serial_interval, offspring
        Override the pathogen's.
    reporting_delay
        From onset to report. With it, the question is whether any more cases will be reported.
    incubation, max_incubation
        For `rule_date`, the last onset plus twice the longest incubation period. The longest is
        the 99th percentile unless `max_incubation` gives it in days.
    method
        ``"published"`` uses onsets alone; ``"traced"`` needs every infector. By default, the best
        that the data allow.
    level
        Of the intervals, where a parameter is uncertain.
    """
    settings = _Settings(
        "" if method is None else checks.choice("method", method, METHODS),
        checks.share("threshold", threshold, example=0.05, ends=False),
        None
        if max_incubation is None
        else checks.positive("max_incubation", max_incubation, example=21),
        checks.share("level", level, ends=False),
    )
    if (settings.max_incubation or 0) > _LONGEST_WAIT:
        raise EpibriefError(f"{option('max_incubation')} is in days, and at most {_LONGEST_WAIT}.")
    parameters = Parameters(
        pathogen,
        serial_interval=serial_interval,
        offspring=offspring,
        reporting_delay=reporting_delay,
        incubation=incubation,
    )
    return analyse_cases(cases, seed_of(rng), lambda read: _end(read, parameters, settings))


def _end(cases: Cases, parameters: Parameters, settings: _Settings) -> Result:
    counts = cases.incidence()
    if not len(counts):
        raise EpibriefError(
            "The file has no cases, so there is no outbreak to end. Check the count column."
        )
    serial_interval: Delay = parameters.need("serial_interval", "generation_time")
    offspring = parameters.offspring()
    reporting: Delay | None = parameters.get("reporting_delay")
    settings = replace(settings, method=_method(cases, settings.method))
    # A period's cases are put on its last day, which can only make the end later.
    start, seen = int(counts._edges[0]), counts._total > 0
    case_days = counts._edges[1:][seen] - 1 - start
    last, now = int(case_days[-1]), counts._now - start
    longest = settings.max_incubation
    if longest is None and "incubation" in parameters:
        longest = float(parameters.need("incubation").quantile(0.99))
    rule = None if longest is None else last + math.ceil(2 * longest - 1e-9)
    rarest = min(1e-6, settings.threshold / len(counts) / max(offspring.R, 1) / 10)
    reach = sum(
        float(d.quantile(1 - max(rarest, 1e-15))) for d in (serial_interval, reporting) if d
    )
    wait = int(np.clip(reach * (1.5 if serial_interval.draws else 1) + 2, 75, _LONGEST_WAIT))
    daily = np.bincount(case_days, counts._total[seen], max(last + wait, now, rule or 0) + 1)
    links = _link_days(cases, start) if settings.method == "traced" else None

    def chance(serial: Delay, spread: Offspring, delay: Delay | None) -> Array:
        to_come = end_kernels.survival(serial, delay, settings.method, min(2 * wait, len(daily)))
        if links is None:
            return np.abs(np.expm1(end_kernels.published(daily, to_come, spread)))
        return np.abs(np.expm1(end_kernels.traced(daily, links, to_come, spread)))

    def first_below(chances: Array, threshold: float) -> float:
        below = np.flatnonzero(chances[last + 1 :] < threshold)
        return last + 1 + below[0] if len(below) else math.inf

    def date(place: float | None) -> Any:
        return None if place is None or math.isinf(place) else counts._date(start + place)

    drawn = np.array([chance(*row) for row in joint_draws(serial_interval, offspring, reporting)])
    p_more = drawn.mean(axis=0) if len(drawn) else chance(serial_interval, offspring, reporting)
    over = first_below(p_more, settings.threshold)
    if math.isinf(over):
        raise EpibriefError(
            f"The chance of more cases stays above {settings.threshold:g} for over {wait:,} days. "
            f"Check that the serial interval is in days, or raise {option('threshold')}."
        )
    bands, ends = [np.full(len(daily), np.nan)] * 3, [None, None]
    if len(drawn):
        bands = [*interval(drawn, settings.level), np.median(drawn, axis=0)]
        each = [first_below(row, settings.threshold) for row in drawn]
        low, high = np.quantile(each, tails(settings.level), method="higher")
        ends = [date(min(low, over)), date(max(high, over))]
    summary = {
        **with_interval("end_date", date(over), *ends),
        "rule_date": date(rule),
        "strict_end_date": date(first_below(p_more, min(_STRICTER, settings.threshold / 5))),
        "last_case_date": date(last),
        "as_of": counts.as_of,
        "p_more_cases": p_more[now],
        "over": bool(over <= now),
        "method": settings.method,
    }
    table = pl.DataFrame(
        {
            "date": date_column(start + np.arange(len(daily)), counts._dated),
            **with_interval("p_more_cases", p_more, *bands[:2]),
            "p_more_cases_median": bands[2],
            "cases": daily.astype(int),
        }
    )
    return make_result(
        "end",
        answer=_answer(summary),
        summary=summary,
        table=table,
        inputs={**parameters.record(), "settings": vars(settings)},
        assumptions=[*_assumptions(counts, parameters, settings), *parameters.assumptions()],
        warnings=[*_warnings(cases, counts, reporting, serial_interval), *parameters.warnings()],
        sections={"Other dates": _other_dates(summary, longest, settings)},
    )


def _method(cases: Cases, asked: str) -> str:
    linked = isinstance(cases, LineList) and cases._step == 1
    if asked != "traced":
        fully = (
            isinstance(cases, LineList)
            and linked
            and len(cases._links)
            and not cases._untraced().any()
        )
        return asked or ("traced" if fully else "published")
    other = f"or use {option('method', 'published')}"
    if not isinstance(cases, LineList) or not linked:
        raise EpibriefError(
            "The traced method needs a row for each case, with its day and infector. Give one, "
            f"{other}."
        )
    if (untraced := cases._untraced()).any():
        rows = describe_rows(np.sort(cases._cases["row"].to_numpy()[untraced]))
        raise EpibriefError(
            f"The traced method needs every local case's infector, and it is unknown in {rows}. "
            f"Give them with {column_option('infector')} or {option('links', 'FILE')}, {other}."
        )
    return asked


def _link_days(cases: Cases, start: int) -> Array:
    assert isinstance(cases, LineList)
    days = (cases._days("day")[cases._sure_links()] - start).astype(int)
    pairs, repeats = np.unique(days, axis=0, return_counts=True)
    return np.column_stack([pairs, repeats])


def _answer(summary: dict[str, Any]) -> str:
    when, chance = wording.day(summary["end_date"]), wording.percent(summary["p_more_cases"])
    if summary["end_date_lower"] != summary["end_date_upper"]:
        latest = summary["end_date_upper"]
        when += (
            f" ({wording.day(summary['end_date_lower'])} to "
            f"{wording.day(latest) if latest else 'much later'})"
        )
    now = wording.day(summary["as_of"])
    if summary["over"]:
        return (
            f"The outbreak can be declared over, and could be from {when}: on {now} the chance of "
            f"more cases is {chance}."
        )
    if summary["as_of"] == summary["last_case_date"] and summary["p_more_cases"] < 0.5:
        return (
            f"The outbreak is not over yet: there was a case on {now}. If no new case appears, it "
            f"can be declared over on {when}."
        )
    if summary["p_more_cases"] > IN_FULL_COURSE:
        return (
            f"The outbreak is not over: on {now} more cases are almost certain. Even with none it "
            f"could not be declared over before {when}, and each new case moves that date."
        )
    return (
        f"The outbreak is not over yet: on {now} the chance of more cases is {chance}. "
        f"If no new case appears, it can be declared over on {when}."
    )


def _other_dates(summary: dict[str, Any], longest: float | None, settings: _Settings) -> list[str]:
    lines = [f"The last case was on {wording.day(summary['last_case_date'])}."]
    if summary["strict_end_date"] is not None:
        stricter = wording.exact_percent(min(_STRICTER, settings.threshold / 5))
        lines.append(
            f"Accepting a {stricter} chance of more cases, not "
            f"{wording.exact_percent(settings.threshold)}, gives "
            f"{wording.day(summary['strict_end_date'])}."
        )
    if longest is None:
        return [
            *lines,
            "For the rule of twice the longest incubation period, give "
            f"{option('max_incubation')}.",
        ]
    return [
        *lines,
        f"The rule of twice the longest incubation period ({longest:.3g} days) gives "
        f"{wording.day(summary['rule_date'])}.",
    ]


def _assumptions(counts: Incidence, parameters: Parameters, settings: _Settings) -> list[str]:
    found = [
        "Every case is found. Missed or symptomless cases would make this date too early.",
        "No new infection comes from outside, from animals or from a survivor's relapse.",
        "R and its dispersion stay as given.",
    ]
    if settings.method == "published":
        found.append("Whom each case has already infected is not used.")
    if parameters.took("generation_time"):
        found.append("The generation time stands in for the serial interval.")
    if counts._step > 1:
        found.append(
            f"Each {counts._period}'s cases were put on its last day, which errs on the late side."
        )
    return found


def _warnings(
    cases: Cases, counts: Incidence, reporting: Delay | None, serial_interval: Delay
) -> list[str]:
    found = []
    if isinstance(cases, LineList) and not counts._by_report:
        onset, day = cases._days("onset"), cases._days("day")
        lags = cases._days("report") - onset
        lags = lags[lags >= 0]
        if reporting is None and len(lags) >= 5 and lags.mean() >= 1 and lags.std() > 0:
            delay = f"gamma(mean={lags.mean():.2g}, sd={lags.std():.2g})"
            found.append(
                f"Reports in this file come {wording.figure(lags.mean())} days after onset on "
                "average, so a case may be ill but not yet known on this date. Allow for that "
                f"with {option('reporting_delay', delay)}."
            )
        if np.isnan(onset[day == day.max()]).all():
            found.append(
                "The last case has no onset date of its own, and the answer hangs on it. Find "
                "that date."
            )
    days = counts._edges[1:][counts._total > 0]
    gap = int(np.diff(days).max(initial=0))
    if gap - counts._step > serial_interval.quantile(0.995):
        found.append(
            f"The outbreak has already come back once after {gap} quiet days, longer than nearly "
            "any serial interval. Cases may be going unseen, or coming from outside: check "
            "surveillance before declaring."
        )
    return found
