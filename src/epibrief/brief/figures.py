"""Figures of the cases and the decisions. Each draws one result on one pair of axes."""

from __future__ import annotations

import itertools

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from epibrief.brief.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALE,
    RED,
    SKY,
    band,
    bars,
    count_axis,
    percent_axis,
    position,
    time_axis,
)
from epibrief.core import wording
from epibrief.core.delay import Delay
from epibrief.core.numeric import Array
from epibrief.core.result import Result
from epibrief.data.cases import LineList
from epibrief.estimate.completeness import reported_by_lag

_EFFECTS = {
    "symptomatic": "Share of the ill who are found",
    "infectious": "Share not released infectious",
    "transmission": "Transmission prevented",
    "extinction": "Chance of no outbreak",
    "outbreak": "Cut in the chance of an outbreak",
}


def epidemic_curve(axes: Axes, result: Result) -> None:
    table, period = result.table, result.summary["period"]
    x = time_axis(axes, table["date"])
    step = x[-1] - x[-2] if len(x) > 1 else 1
    total, imported = table["count"].to_numpy(), table["imported"].to_numpy()
    edges = bars(axes, x, total, color=BLUE, label="Cases")
    cases, now = result._extras.get("cases"), position(result.summary["as_of"])
    filled_in: Array = np.zeros(len(x))
    if isinstance(cases, LineList) and not cases.incidence()._by_report:
        days = cases._days("day")
        lacking = (
            days[np.isnan(cases._days("onset")) & ~cases._cases["imported"].to_numpy()] - days.min()
        ) // step
        filled_in = np.bincount(lacking.astype(int), minlength=len(x))[: len(x)]
    if filled_in.any():
        axes.stairs(
            total, edges, baseline=total - filled_in, fill=True, color=SKY, label="Onset filled in"
        )
    if imported.any():
        axes.stairs(imported, edges, fill=True, color=ORANGE, label="Imported")
    if len(x) <= 130:
        axes.vlines(edges[1:-1], 0, np.minimum(total[1:], total[:-1]), color="white", linewidth=0.5)
    reported = None if cases is None else reported_by_lag(cases)
    if reported is not None and (lagging := (reported < 0.9).sum()):
        axes.axvspan(
            now - lagging + 0.5, now + 0.5, color=PALE, zorder=0, label="Reports still coming in"
        )
    axes.set_xlim(edges[0] - 0.5, max(edges[-1], now + 0.5) + 0.5)
    axes.set_ylim(0, 1.05 * max(total.max(), 1))
    by_report = cases is not None and cases.incidence()._by_report
    axes.set_ylabel(f"Cases by {period}" + " of report" * by_report)
    count_axis(axes)


def rt(axes: Axes, result: Result) -> None:
    table, summary = result.table, result.summary
    known = time_axis(axes, table["date"])
    # Windows with no row stay as gaps.
    x = np.arange(known[0], known[-1] + 1)

    def column(name: str) -> Array:
        values = np.full(len(x), np.nan)
        values[(known - known[0]).astype(int)] = table[name].cast(float).to_numpy()
        return values

    reliable = column("reliable") == 1
    best, lower, upper = (column(f"corrected{end}") for end in ("", "_lower", "_upper"))
    axes.axhline(1, color=RED, linewidth=1.1, linestyle="--", label="Above 1: growing")
    doubtful = ~reliable & ~np.isnan(best) & (column("reported") >= 0.5)
    if doubtful.any():
        joined = doubtful | np.roll(doubtful, 1) & reliable | np.roll(doubtful, -1) & reliable
        axes.plot(
            x,
            np.where(joined, best, np.nan),
            color=GREY,
            linestyle=":",
            linewidth=1.2,
            label="Too little data",
        )
    band(axes, result, x, *np.where(reliable, [lower, upper], np.nan))
    axes.plot(x, np.where(reliable, best, np.nan), color=BLUE, linewidth=2, label="Estimate")
    axes.plot(
        position(summary["date"]),
        summary["rt"],
        "o",
        color=BLUE if reliable.any() else GREY,
        markersize=6,
    )
    now = position(summary["as_of"])
    if (early := x[column("reported") < 0.5]).size:
        axes.axvspan(early[0] - 0.5, now + 0.5, color=PALE, zorder=0, label="Too recent to tell")
    shown = reliable if reliable.any() else ~np.isnan(best)
    top = max(np.nanmax(upper[shown]), 1.5)
    if top > 8:  # a few early superspreaders would flatten the part that matters
        axes.set_yscale("symlog", linthresh=2, linscale=1.2)
        marks = [0, 1, 2, 5, 10, 20, 50, 100, 1000, 10_000]
        axes.yaxis.set_major_locator(ticker.FixedLocator(marks))
        axes.yaxis.set_minor_locator(ticker.NullLocator())
        axes.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axes.set_ylim(0, 1.08 * top)
    axes.set_xlim(x[~np.isnan(best)][0] - 1, now + 1)
    axes.set_ylabel("Others infected by each case")


def quarantine(axes: Axes, result: Result) -> None:
    table, summary = result.table, result.summary
    days, chosen = table["day"].to_numpy(), summary["whole_days"]
    band(axes, result, days, table["effect_lower"], table["effect_upper"])
    axes.plot(days, table["effect"], color=BLUE, linewidth=2, label="Effect")
    axes.axhline(
        summary["target"],
        color=RED,
        linewidth=1.1,
        linestyle="--",
        label=f"Target, {wording.exact_percent(summary['target'])}",
    )
    axes.vlines(chosen, 0, summary["effect"], color=INK, linewidth=1)
    axes.plot(chosen, summary["effect"], "o", color=INK, markersize=6, clip_on=False)
    axes.annotate(
        wording.count(chosen, "day"),
        (chosen, 0.05),
        xytext=(5, 0),
        textcoords="offset points",
        weight="bold",
    )
    axes.set_xlim(0, days[-1])
    axes.xaxis.set_major_locator(ticker.MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
    axes.set(xlabel="Days of quarantine", ylabel=_EFFECTS[summary["measure"]])
    percent_axis(axes)


def end(axes: Axes, result: Result) -> None:
    table, summary = result.table, result.summary
    x = time_axis(axes, table["date"])
    threshold = result.inputs["settings"]["threshold"]
    last, now, over = (position(summary[key]) for key in ("last_case_date", "as_of", "end_date"))
    band(axes, result, x, table["p_more_cases_lower"], table["p_more_cases_upper"])
    axes.plot(x, table["p_more_cases"], color=BLUE, linewidth=2, label="If no new case appears")
    axes.axhline(
        threshold,
        color=RED,
        linewidth=1.1,
        linestyle="--",
        label=f"Threshold, {wording.exact_percent(threshold)}",
    )
    marks = [(now, "Now", GREY, ":"), (over, "Over", INK, "-")]
    if summary["rule_date"] is not None:
        marks.append((position(summary["rule_date"]), "Twice the incubation period", ORANGE, "-."))
    for place, label, colour, line in marks:
        axes.axvline(place, color=colour, linestyle=line, linewidth=1.3, label=label)
    axes.plot(
        over, np.interp(over, x, table["p_more_cases"]), "o", color=INK, markersize=6, clip_on=False
    )
    right = max(place for place, *_ in marks)
    axes.set_xlim(last - 1, right + max(3, 0.08 * (right - last)))
    axes.set_ylabel("Chance of more cases")
    percent_axis(axes)


def end_dates(axes: Axes, result: Result) -> None:
    table = result.table.drop_nulls("end_date")
    time_axis(axes, table["end_date"])
    looks = itertools.cycle([(SKY, "s"), (BLUE, "o"), (INK, "^"), (ORANGE, "D")])
    for rows, (colour, marker) in zip(table.partition_by("threshold"), looks, strict=False):
        label = f"Chance under {wording.exact_percent(rows['threshold'][0])}"
        days = [position(day) for day in rows["end_date"]]
        axes.plot(days, rows["reported"], marker=marker, color=colour, label=label)
    axes.set_ylabel("Cases reported")
    percent_axis(axes)


def pathogens(axes: Axes, result: Result) -> None:
    rows = result.table.filter(quantity="incubation")
    for place, text in enumerate(rows["value"]):
        low, middle, high = Delay.parse(text).quantile([0.05, 0.5, 0.95])
        axes.plot([low, high], [place] * 2, color=SKY, linewidth=4, label="5th to 95th percentile")
        axes.plot(middle, place, "o", color=BLUE, label="Median")
    axes.set_yticks(range(len(rows)), rows["pathogen"])
    axes.invert_yaxis()
    axes.set(xlabel="Incubation period, days", xlim=(0, None))
