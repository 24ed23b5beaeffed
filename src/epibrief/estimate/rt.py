"""Is it growing? The reproduction number over time."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from epibrief.core import checks, wording
from epibrief.core.delay import Delay
from epibrief.core.errors import EpibriefError, option
from epibrief.core.numeric import Array, ratio, tails
from epibrief.core.renewal import window_sum
from epibrief.core.result import Result, analysis, make_result, with_interval
from epibrief.core.seeds import DEFAULT_SEED, Seed, seed_of
from epibrief.data.cases import Cases, LineList
from epibrief.data.dates import date_column
from epibrief.data.groups import analyse_cases
from epibrief.data.parameters import DelayLike, Parameters, PathogenLike
from epibrief.estimate import rt_kernels
from epibrief.estimate.mixtures import GammaMixture
from epibrief.estimate.rt_series import Series, prepare

METHODS = ("cori", "wallinga-teunis")
_LEAST_REPORTED = 0.5
_FEW_CASES = 12  # below this the posterior's sd is over 30% of its mean


@dataclass(frozen=True)
class _Settings:
    method: str
    window: int
    prior_mean: float
    prior_sd: float
    correct_end: bool
    draws: int
    level: float


@dataclass(frozen=True)
class _Estimate:
    """Arrays by day. `best` allows for cases not yet reported; `plain` is as published."""

    plain: GammaMixture
    best: GammaMixture
    mean: Array
    best_mean: Array
    listed: Array  # windows that get a row
    defined: Array  # those that get numbers
    complete: Array  # those with enough of their cases in
    informed: Array  # those that rest on data, not on the prior
    cases: Array


@analysis
def rt(
    cases: Any,
    *,
    pathogen: PathogenLike | None = None,
    serial_interval: DelayLike | None = None,
    method: str = "cori",
    window: int = 7,
    prior_mean: float = 5.0,
    prior_sd: float = 5.0,
    correct_end: bool = False,
    draws: int = 100,
    level: float = 0.95,
    rng: Seed = DEFAULT_SEED,
) -> Result:
    """Estimate the reproduction number over time, and say whether the outbreak is growing.

    Parameters
    ----------
    cases
        What `read_cases` takes or returns.
    pathogen, serial_interval
        A preset or pathogen file, and a serial interval that overrides its own.
    method
        ``"cori"``: R on the day of transmission. ``"wallinga-teunis"``: how many others the cases
        of each day went on to infect, using known links where there are some.
    window
        Days over which R is taken as constant.
    prior_mean, prior_sd
        Of the gamma prior on R, for ``"cori"``.
    correct_end
        For ``"wallinga-teunis"``: scale up for the infections that have not yet been seen.
    draws
        How many draws of an uncertain serial interval, or of days from weekly counts, are mixed.
    level
        Of the intervals.
    """
    settings = _Settings(
        checks.choice("method", method, METHODS),
        checks.whole("window", window),
        checks.positive("prior_mean", prior_mean, example=5),
        checks.positive("prior_sd", prior_sd, example=5),
        correct_end,
        checks.whole("draws", draws, least=2, most=10_000),
        checks.share("level", level, ends=False),
    )
    parameters = Parameters(pathogen, serial_interval=serial_interval)
    seed = seed_of(rng)
    return analyse_cases(cases, seed, lambda read: _rt(read, parameters, settings, seed))


def _rt(cases: Cases, parameters: Parameters, settings: _Settings, seed: int) -> Result:
    interval: Delay = parameters.need("serial_interval", "generation_time")
    series = prepare(cases, interval, settings.draws, seed)
    if series.days - series.first <= settings.window:
        spare = series.days - series.first - 1
        remedy = f"Use {option('window', spare)}, or wait" if spare else "Wait"
        raise EpibriefError(
            f"The series has {wording.count(spare + 1, 'day')} from the first case, too short for "
            f"a window of {wording.count(settings.window, 'day')} after it. {remedy} for more data."
        )
    versions = interval.draws[: settings.draws] or (interval,)
    weights = [
        delay.weights(same_day=False, max_lag=min(series.days, int(delay.quantile(1 - 1e-14)) + 20))
        for delay in versions
    ]
    pairs = [
        (i % len(series.total), weights[i % len(weights)])
        for i in range(max(len(weights), len(series.total)))
    ]
    if settings.method == "cori":
        estimate = _cori(series, pairs, interval, settings)
    else:
        estimate = _wallinga_teunis(cases, series, pairs, settings)
    if not estimate.defined.any():
        raise EpibriefError(
            f"The series ({wording.count(series.days - series.first, 'day')}) is too short for a "
            f"serial interval with a mean of {wording.figure(interval.mean)} days: hardly any "
            "secondary cases can have appeared yet. Check that it is in days, or wait for more "
            "data."
        )
    table = _table(series, estimate, settings)
    answer, summary, doubts = _headline(series, estimate, table, settings)
    return make_result(
        "rt",
        answer=answer,
        summary=summary,
        table=table,
        inputs={**parameters.record(), "settings": vars(settings)},
        assumptions=[
            *_assumptions(parameters, interval, series, settings),
            *parameters.assumptions(),
        ],
        warnings=[*doubts, *series.warnings, *parameters.warnings()],
    )


def _cori(
    series: Series, pairs: list[tuple[int, Array]], interval: Delay, settings: _Settings
) -> _Estimate:
    def posterior(reported: Array) -> tuple[GammaMixture, Array, Array]:
        sums = np.array(
            [
                rt_kernels.cori(series.local[i], series.total[i], w, settings.window, reported)
                for i, w in pairs
            ]
        )
        seen, expected = sums[:, 0], sums[:, 1]
        rate = settings.prior_mean / settings.prior_sd**2
        mixture = GammaMixture(settings.prior_mean * rate + seen, rate + expected)
        return mixture, seen.mean(axis=0), expected.mean(axis=0)

    plain, seen, expected = posterior(np.ones(series.days))
    best = plain
    if series.reported.min() < 1:
        best, _, expected = posterior(series.reported)
    weights = interval.weights(same_day=False)
    age = np.arange(series.days) - series.first + 1
    listed = np.arange(series.days) >= settings.window
    defined = listed & (age > weights @ np.arange(len(weights))) & (age > settings.window)
    complete = series.reported >= _LEAST_REPORTED
    return _Estimate(
        plain, best, plain.mean(), best.mean(), listed, defined, complete, expected >= 1, seen
    )


def _wallinga_teunis(
    cases: Cases, series: Series, pairs: list[tuple[int, Array]], settings: _Settings
) -> _Estimate:
    caused: Array = np.zeros(series.days)
    linked: Array = np.zeros(series.days)
    if isinstance(cases, LineList) and cases._step == 1:
        day = (cases._days("day") - series.counts._edges[0]).astype(int)
        links = cases._sure_links()
        links = links[~cases._cases["imported"].to_numpy()[links[:, 1]]]
        caused, linked = (np.bincount(day[end], minlength=series.days) for end in links.T)
    window = settings.window
    infected = np.array(
        [
            rt_kernels.wallinga_teunis(
                np.maximum(series.local[i] - linked, 0), series.total[i], caused, w, window
            )
            for i, w in pairs
        ]
    )
    infectors = np.array([window_sum(series.total[i], window) for i, _ in pairs])
    followed = np.array(
        [
            window_sum(series.total[i] * rt_kernels.followed_up(w, series.reported), window)
            for i, w in pairs
        ]
    )
    seen = ratio(followed.mean(axis=0), infectors.mean(axis=0))
    exposure = followed if settings.correct_end else infectors
    # The count of those infected varies as a Poisson count would: half a case is Jeffreys's prior.
    pooled = np.broadcast_to(np.maximum(exposure.mean(axis=0), 1e-9), exposure.shape)
    mixture = GammaMixture(infected + 0.5, np.where(exposure > 1e-9, exposure, pooled))
    mean = ratio(infected.mean(axis=0), exposure.mean(axis=0))
    listed = (np.arange(series.days) >= window) & (infectors.mean(axis=0) > 0)
    defined = listed & (seen > 0.05) if settings.correct_end else listed & (seen.max() > 0.05)
    complete = seen >= (_LEAST_REPORTED if settings.correct_end else 0.95)
    return _Estimate(
        mixture, mixture, mean, mean, listed, defined, complete, listed, infectors.mean(axis=0)
    )


def _table(series: Series, estimate: _Estimate, settings: _Settings) -> pl.DataFrame:
    low, high = tails(settings.level)
    plain, best = estimate.plain, estimate.best
    columns = {
        "mean": estimate.mean,
        "lower": plain.quantile(low),
        "median": plain.quantile(0.5),
        "upper": plain.quantile(high),
        "sd": plain.sd(),
    }
    bounds = (
        [columns["lower"], columns["upper"]]
        if best is plain
        else [best.quantile(p) for p in (low, high)]
    )
    columns |= with_interval("corrected", estimate.best_mean, *bounds) | {
        "p_growing": best.above(1)
    }
    day = np.arange(series.days)
    settled = day - settings.window + 1 >= series.settled
    for days in series.spoilt:
        settled[days.start : days.stop + settings.window - 1] = False
    rows = estimate.listed
    return pl.DataFrame(
        {
            "date": date_column(series.counts._edges[0] + day[rows], series.counts._dated),
            **{
                name: np.where(estimate.defined, values, np.nan)[rows]
                for name, values in columns.items()
            },
            "cases": estimate.cases[rows],
            "reported": series.reported[rows],
            "reliable": (estimate.defined & estimate.complete & estimate.informed & settled)[rows],
        }
    )


def _headline(
    series: Series, estimate: _Estimate, table: pl.DataFrame, settings: _Settings
) -> tuple[str, dict[str, Any], list[str]]:
    """The answer, from the latest window that can bear one."""
    places = np.flatnonzero(estimate.listed)
    reliable = table["reliable"].to_numpy()
    at = int(np.flatnonzero(reliable if reliable.any() else estimate.defined[places])[-1])
    faded = (estimate.complete & ~estimate.informed)[places[at] + 1 :]
    last_case = int(np.flatnonzero(series.counts._total)[-1] + 1) * series.counts._step - 1
    quiet = series.days - 1 - last_case
    gone_quiet = faded.sum() >= settings.window or (faded.any() and quiet >= settings.window)
    with_cases = np.flatnonzero(reliable & (table["cases"].to_numpy() > 0))
    if gone_quiet and len(with_cases):  # later windows hold little but the prior
        at = int(with_cases[-1])
    row, place = table.row(at, named=True), int(places[at])
    when = series.say(place)
    value = wording.estimate(row, "corrected", "others")
    trend = _trend(row) if reliable.any() else "unclear"
    doubts = []
    if not reliable.any():
        answer = (
            "It is too early to tell whether transmission is growing: the data cannot yet bear an "
            "estimate."
        )
        doubts.append(
            "No window has enough fully reported cases, with their infectors in the data. Do not "
            "act on these values of Rt; run this again with more data."
        )
    elif gone_quiet:
        trend = "quiet"
        lull = (
            f"No case has appeared for {wording.count(quiet, 'day')}"
            if quiet >= settings.window
            else "Recent cases are too few"
        )
        answer = (
            f"{lull}, so transmission can no longer be measured. When it last could be, up to "
            f"{when}, each case infected {value}."
        )
    else:
        opening = {
            "unclear": "It is unclear whether transmission is growing or falling",
            "too few cases": (
                "There are too few recent cases to tell whether transmission is growing"
            ),
        }
        current = place == series.days - 1 and settings.window <= 7
        verb = "is" if series.days - 1 - place <= settings.window else "was"
        measured = (
            f"each case now infects {value}"
            if current
            else f"in the {wording.count(settings.window, 'day')} to {when}, each case infected "
            f"{value}"
        )
        answer = f"{opening.get(trend, f'Transmission {verb} {trend}')}: {measured}."
    if settings.method == "cori" and (estimate.defined & ~estimate.informed)[place:].any():
        doubts.append(
            "Too few people were still infectious in the last windows to measure Rt, so the table "
            f"drifts back to the prior (mean {settings.prior_mean:g}) there. Ignore rows not "
            "marked reliable."
        )
    if settings.method == "cori" and series.reported[-1] < 0.9:
        doubts.append(
            f"Reports lag, so the last {wording.count((series.reported < 0.9).sum(), 'day')} are "
            "incomplete. The answer allows for that, and stops where under half of the cases are "
            "in. Do not read the fall at the end of the curve, or of the uncorrected Rt, as a "
            "decline."
        )
    if settings.method != "cori" and not estimate.complete[places[-1]]:
        remedy = "" if settings.correct_end else f" {option('correct_end', True)} scales for that."
        doubts.append(
            f"Cases after {when} have not finished infecting others, so their values are "
            f"{'unsteady' if settings.correct_end else 'too low'} and the answer stops "
            f"there.{remedy}"
        )
    if row["cases"] < _FEW_CASES and reliable.any() and trend not in ("falling", "quiet"):
        doubts.append(
            f"The answer rests on {wording.count(row['cases'], 'case')}, so chance and the prior "
            f"sway it. A longer {option('window')} steadies it."
        )
    summary = {
        **with_interval("rt", row["corrected"], row["corrected_lower"], row["corrected_upper"]),
        "p_growing": row["p_growing"],
        "trend": trend,
        "date": row["date"],
        "as_of": series.counts.as_of,
    }
    return answer, summary, doubts


def _trend(row: dict[str, Any]) -> str:
    if row["corrected_upper"] < 1:
        return "falling"
    if row["cases"] < 5:
        return "too few cases"
    if row["corrected_lower"] > 1:
        return "growing"
    if abs(row["p_growing"] - 0.5) > 0.35:
        return "probably growing" if row["p_growing"] > 0.5 else "probably falling"
    return "unclear"


def _assumptions(
    parameters: Parameters, interval: Delay, series: Series, settings: _Settings
) -> list[str]:
    dated_by = "report" if series.counts._by_report else "onset"
    found = [
        f"R is constant within each window of {wording.count(settings.window, 'day')}. Cases are "
        f"dated by {dated_by}, so a change in transmission shows only an incubation period or more "
        "later.",
        "The share of cases that is found does not change over time.",
        "Cases arise independently. Superspreading makes Rt less certain than its interval shows.",
        "The intervals include the uncertainty of the serial interval."
        if interval.draws
        else "The serial interval is taken as known.",
    ]
    if parameters.took("generation_time"):
        found.append("The generation time stands in for the serial interval.")
    if interval.cdf(0) > 0.01:
        found.append("Serial intervals of zero days or less count as one day.")
    return found + series.assumptions
