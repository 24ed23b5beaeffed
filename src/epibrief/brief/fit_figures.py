"""Figures of the fitted parameters, each against its data."""

from __future__ import annotations

import numpy as np
import polars as pl
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from epibrief.brief.style import (
    BLUE,
    GREEN,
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
from epibrief.core.delay import Delay
from epibrief.core.numeric import interval
from epibrief.core.pathogen import QUANTITIES
from epibrief.core.result import Result
from epibrief.data.dates import date_column
from epibrief.data.windows import KINDS

_LINES = [(BLUE, "-"), (ORANGE, "--"), (GREEN, ":")]


def delay(axes: Axes, result: Result) -> None:
    fits = []
    for row in result.table.iter_rows(named=True):
        own = {
            name: row[name] for name in ("meanlog", "sdlog", "shape", "scale", "shift") if row[name]
        }
        fits.append(
            Delay(row["family"], **{"meanlog": 0.0} | own if row["family"] == "lognormal" else own)
        )
    left = min(0, fits[0].quantile(0.002))
    right = min(
        fits[0].quantile(0.997), 6 * max(result.summary["mean_uncorrected"], fits[0].sd / 10, -left)
    )
    days = np.linspace(left, right, 200)
    if data := result._extras.get("data"):
        delays, share = data.unsmoothed()
        # Under truncation the data show only the shape, up to the longest delay seen.
        scale = fits[0].cdf(delays[-1]) if result.inputs["truncated"] else 1
        axes.step(
            delays,
            scale * share,
            where="mid",
            color=INK,
            linewidth=1.1,
            label="The data, with no family assumed",
            zorder=3,
        )
    if fitted := result.inputs.get("fitted"):
        draws = (fitted if isinstance(fitted, Delay) else Delay._from_record(fitted)).draws
        band(
            axes,
            result,
            days,
            *interval(np.array([d.cdf(days) for d in draws]), result.inputs["settings"]["level"]),
        )
    for fit, (colour, line) in zip(fits, _LINES, strict=False):
        axes.plot(
            days,
            fit.cdf(days),
            color=colour,
            linestyle=line,
            linewidth=2 if fit is fits[0] else 1.4,
            label=fit.family.capitalize() + ", the best" * (fit is fits[0] and len(fits) > 1),
        )
    label = QUANTITIES[KINDS[result.inputs["settings"]["kind"]]][0]
    axes.set(xlim=(left, right), xlabel=f"{label.capitalize()}, days", ylabel="Share ended by then")
    percent_axis(axes)


def offspring(axes: Axes, result: Result) -> None:
    table = result.table
    bars(axes, table["offspring"].to_numpy(), table["cases"].to_numpy(), color=SKY, label="Cases")
    for name, label, (colour, line) in zip(
        ("negbin", "poisson", "geometric"),
        ("Negative binomial", "Poisson", "Geometric"),
        _LINES,
        strict=True,
    ):
        axes.plot(
            table["offspring"],
            table[name],
            color=colour,
            linestyle=line,
            linewidth=1.6,
            label=label,
        )
    # A square-root scale keeps the few superspreaders visible beside the many zeros.
    axes.set_yscale("function", functions=(lambda y: np.sqrt(np.maximum(y, 0)), np.square))
    top = 1.1 * table.select(pl.max_horizontal("cases", "negbin").max()).item()
    axes.set_yticks(
        [
            m * 10**p
            for p in range(8)
            for m in (1, 2, 5)
            if top / 120 <= m * 10**p <= top and (m != 2 or m * 10**p > top / 12)
        ]
    )
    axes.xaxis.set_major_locator(ticker.MaxNLocator(8, integer=True))
    axes.set(xlabel="Others infected", ylabel="Cases (square-root scale)", ylim=(0, top))


def tree(axes: Axes, result: Result) -> None:
    """Each case at its onset, below its infector. Cases with no link are at the bottom."""
    cases = result._extras["tree"]
    day = cases._days("day")
    x = time_axis(axes, date_column(day, cases._dated))
    links = cases._links[np.unique(cases._links[:, 1], return_index=True)[1]]
    children: dict[int, list[int]] = {}
    for source, target in links[np.argsort(-day[links[:, 1]], kind="stable")]:
        children.setdefault(source, []).append(target)
    waiting = sorted(set(children) - set(links[:, 1]), key=lambda case: -day[case])
    y, placed = np.full(len(day), np.nan), 0
    while waiting:
        case = waiting.pop()
        y[case], placed = placed, placed + 1
        waiting += children.get(case, [])
    alone = np.isnan(y)
    y[alone] = 1.05 * placed + np.linspace(0, 0.4 * alone.sum(), alone.sum())
    elbows = [[(x[s], y[s]), (x[s], y[t]), (x[t], y[t])] for s, t in links]
    axes.add_collection(LineCollection(elbows, colors=GREY, linewidths=0.4))
    spreads = np.bincount(links[:, 0], minlength=len(day))
    size = 7 + 60 * spreads / spreads.max()
    axes.scatter(
        x[~alone],
        y[~alone],
        size[~alone],
        color=BLUE,
        linewidths=0,
        zorder=3,
        label="A case, larger if it infected more",
    )
    if alone.any():
        axes.scatter(
            x[alone], y[alone], 9, color=RED, marker="x", linewidths=0.7, label="No known link"
        )
    axes.invert_yaxis()
    axes.set_yticks([])
    axes.spines["left"].set_visible(False)


def exposure(axes: Axes, result: Result) -> None:
    summary, table = result.summary, result.table
    hours, cases = result._extras.get("onsets", (np.array([0.0]), np.array([0])))
    hours = hours.round(6)  # so that an onset on the hour falls in that hour
    spread = max(np.ptp(hours), 6)
    unit = 24 if spread > 72 else 1
    left = (
        max(
            min(summary["hours_lower"] or -np.inf, hours.min()) - spread / 5,
            hours.min() - 4 * spread,
        )
        if cases.any()
        else table["hours"][0]
    )
    left = min(left, summary["hours"] - spread / 5) if summary["hours_lower"] is not None else left
    heights, edges = np.histogram(
        hours / unit, np.arange(hours.min() // unit, hours.max() // unit + 2), weights=cases
    )
    axes.stairs(heights, edges, fill=True, color=BLUE, label="Onsets")
    axes.fill_between(
        table["hours"] / unit,
        max(heights.max(), 1) * table["support"].to_numpy(),
        color=ORANGE,
        alpha=0.5,
        linewidth=0,
        label="How well each exposure time fits",
    )
    if summary["hours"] is not None and summary["hours_lower"] is not None:
        axes.axvline(summary["hours"] / unit, color=INK, linewidth=1.2, label="Estimate")
    origin = result.inputs["origin"]
    axes.set(
        xlim=(left / unit, max(edges[-1], table["hours"][-1] / unit) + 1),
        ylim=(0, None),
        ylabel="Cases",
    )
    axes.set_xlabel(
        f"{'Days' if unit == 24 else 'Hours'} from the start of "
        f"{origin if '-' in origin[1:] else f'day {origin}'}"
    )
    count_axis(axes)


def infections(axes: Axes, result: Result) -> None:
    table = result._extras.get("projected", result.table)
    x = time_axis(axes, table["date"])
    past, reliable = table["onsets"].is_not_null().to_numpy(), table["reliable"].to_numpy()
    bars(axes, x[past], table["onsets"].drop_nulls().to_numpy(), color="#b8c2cc", label="Onsets")
    best = table["infections"].to_numpy()
    band(
        axes,
        result,
        x[reliable],
        *(table[f"infections_{end}"].to_numpy()[reliable] for end in ("lower", "upper")),
    )
    axes.plot(x[reliable], best[reliable], color=BLUE, linewidth=2, label="Infections")
    if (unsure := past & ~reliable).any():
        joined = unsure | np.append(unsure[1:], False)
        axes.plot(x[joined], best[joined], color=BLUE, linestyle=":", linewidth=1.3)
        axes.axvspan(x[unsure][0], x[unsure][-1], color=PALE, zorder=0, label="Barely informed")
    if not past.all():
        axes.plot(
            x[~past],
            table["expected_onsets"].to_numpy()[~past],
            color=ORANGE,
            linewidth=2,
            linestyle="--",
            label="Onsets to come",
        )
    axes.set(ylabel="People", ylim=(0, None))
    count_axis(axes)


def severity(axes: Axes, result: Result) -> None:
    table, summary = result.table.drop_nulls("cfr"), result.summary
    if table.height == 1:
        below, above = summary["cfr"] - summary["cfr_lower"], summary["cfr_upper"] - summary["cfr"]
        axes.barh(
            ["Died so far", "Expected\nin the end"],
            [summary["crude"], summary["cfr"]],
            0.5,
            color=[GREY, BLUE],
        )
        axes.errorbar(
            summary["cfr"], 1, xerr=[[max(below, 0)], [max(above, 0)]], color=INK, capsize=5
        )
        axes.invert_yaxis()
        axes.grid(False)
        axes.set_xlabel("Share of cases")
        axes.xaxis.set_major_formatter(ticker.PercentFormatter(1))
        return
    x = time_axis(axes, table["date"])
    band(axes, result, x, table["cfr_lower"], table["cfr_upper"])
    axes.plot(x, table["cfr"], color=BLUE, linewidth=2, label="Allowing for deaths to come")
    axes.plot(x, table["crude"], color=ORANGE, linestyle="--", label="Deaths so far over cases")
    axes.set(ylabel="Case fatality", ylim=(0, min(1.03, 3 * summary["cfr_upper"])))
    axes.yaxis.set_major_formatter(ticker.PercentFormatter(1))


def growth(axes: Axes, result: Result) -> None:
    table = result.table
    x = time_axis(axes, table["date"])
    bars(axes, x, table["count"].to_numpy(), color=SKY, label="Local cases")
    axes.plot(x, table["fitted"], color=RED, linewidth=2, label="Exponential growth")
    start, stop = (position(result.summary[key]) for key in ("start_date", "stop_date"))
    shown = (x >= start - (stop - start) / 2) & (x <= stop + 1.5 * (stop - start))
    top = max(table["count"].to_numpy()[shown].max(), np.nanmax(table["fitted"].to_numpy()))
    axes.set(xlim=(x[shown][0] - 1, x[shown][-1] + 1), ylim=(0, 1.05 * top), ylabel="Cases")
    count_axis(axes)


def final_size(axes: Axes, result: Result) -> None:
    table = result.table
    axes.barh(
        range(table.height),
        table["attack_rate"],
        0.55,
        color=BLUE,
        tick_label=table["group"].fill_null(""),
    )
    axes.set(xlim=(0, 1), ylim=(table.height - 0.3, -0.7), xlabel="Share infected in the end")
    axes.grid(False)
    axes.xaxis.set_major_formatter(ticker.PercentFormatter(1))


def events(axes: Axes, result: Result) -> None:
    for name, (colour, line) in zip(("infectious", "susceptible", "removed"), _LINES, strict=True):
        axes.step(
            result.table["day"],
            result.table[name],
            where="post",
            color=colour,
            linestyle=line,
            label=name.capitalize(),
        )
    axes.set(xlabel="Days from the first infection", ylabel="People", ylim=(0, None))
    count_axis(axes)


def household(axes: Axes, result: Result) -> None:
    table = result.table.group_by("infected").agg(pl.sum("households", "expected")).sort("infected")
    axes.bar(table["infected"], table["households"], color=SKY, label="Seen")
    axes.plot(table["infected"], table["expected"], "o", color=INK, label="Expected by the model")
    axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True))
    axes.set(xlabel="People infected in the household", ylabel="Households")
    count_axis(axes)


def serology(axes: Axes, result: Result) -> None:
    table = result.table
    age, tested = (table["age_from"] + table["age_to"]) / 2, table["tested"].to_numpy()
    axes.scatter(
        age,
        table["positive"] / table["tested"],
        10 + 50 * tested / tested.max(),
        color=INK,
        zorder=3,
        label="Seen, larger if more were tested",
    )
    axes.plot(age, table["fitted"], color=BLUE, linewidth=2, label="Constant force of infection")
    axes.set(xlabel="Age, years", ylabel="Share with antibodies", xlim=(0, None))
    percent_axis(axes)
