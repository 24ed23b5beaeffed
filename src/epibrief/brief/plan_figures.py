"""Figures of the planning questions: one for each table that a result can hold."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import polars as pl
from matplotlib import colormaps, colors, ticker
from matplotlib.axes import Axes

from epibrief.brief.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    RED,
    SKY,
    band,
    is_narrow,
    percent_axis,
    plain_numbers,
)
from epibrief.core import wording
from epibrief.core.result import Result

_CAPTURE = "Untraced contacts found each day"
_PERCENT = ticker.FuncFormatter(lambda share, _: wording.exact_percent(round(share, 6)))
_STRATEGIES = {
    "none": ("Isolation only", GREY, ":"),
    "ring": ("Ring", BLUE, "-"),
    "switch": ("Ring, then mass", GREEN, "--"),
    "mass": ("Mass", ORANGE, "-."),
}


def _capture_axis(axes: Axes) -> None:
    axes.set(xlabel=_CAPTURE, xlim=(0, 1))
    axes.xaxis.set_major_formatter(ticker.PercentFormatter(1, decimals=0))


def tracing_days(axes: Axes, result: Result) -> None:
    table = result.table
    stages = {
        "Incubating": (table["incubating"], SKY),
        "Prodrome": (table["prodrome"], ORANGE),
        "Ill": (table["ill"], RED),
        "No symptoms": (table["without_symptoms"], GREY),
        "Found": (table["quarantined"] + table["isolated"], GREEN),
    }
    present = {name: stage for name, stage in stages.items() if stage[0].sum() > 0}
    if present:
        heights, shades = zip(*present.values(), strict=True)
        axes.stackplot(table["day"], *heights, colors=shades, labels=present, linewidth=0)
    axes.plot(table["day"], table["cases"], color=INK, linewidth=2, label="All so far")
    axes.axvline(
        result.inputs["settings"]["start"], color=INK, linestyle=":", label="Tracing starts"
    )
    axes.set(xlabel="Day", ylabel="Expected local cases", ylim=(0, None))
    axes.set_xlim(table["day"][0] - 0.5, table["day"][-1])
    plain_numbers(axes.yaxis)


def tracing_r(axes: Axes, result: Result) -> None:
    table, least = result.table, result.summary["least_capture"]
    band(axes, result, table["capture"], table["r_lower"], table["r_upper"])
    axes.plot(table["capture"], table["r"], color=BLUE, linewidth=2, label="With tracing")
    axes.axhline(1, color=RED, linewidth=1.1, linestyle="--", label="Above 1: growing")
    if least:
        axes.plot(least, 1, "o", color=INK, label="Just enough")
    axes.set(ylabel="Others infected by each case", ylim=(0, 1.05 * max(axes.get_ylim()[1], 1.2)))
    _capture_axis(axes)


def tracing_outbreaks(axes: Axes, result: Result) -> None:
    """Sizes and durations share an axis, as both are counts of much the same range."""
    table = result.table
    cap = table["final_size"].max() if not table["ended"].all() else np.inf
    last = table.filter(pl.col("final_size") > 0)["last_day"].cast(float).fill_null(np.inf)
    for values, label, colour, line in (
        (table["final_size"].to_numpy(), "Local cases in all", BLUE, "-"),
        (last.to_numpy(), "Day of the last infection", ORANGE, "--"),
    ):
        x = np.union1d([1], values[(values >= 1) & (values < np.inf)])
        x = x[x <= cap]
        beyond = (len(values) - np.searchsorted(np.sort(values), x)) / len(table)
        axes.step(x, beyond, where="pre", color=colour, linestyle=line, linewidth=2, label=label)
    axes.set(xscale="log", xlabel="Cases, or days", ylabel="Chance of at least this")
    axes.set(xlim=(1, max(axes.get_xlim()[1], 10)), ylim=(0, max(axes.get_ylim()[1], 0.01)))
    axes.yaxis.set_major_formatter(_PERCENT)
    plain_numbers(axes.xaxis)


def tracing_chances(axes: Axes, result: Result) -> None:
    lines = result.table.partition_by("at_least")
    lines = lines[1::2] if is_narrow(axes) else lines
    for place, rows in enumerate(lines):
        colour = colormaps["viridis"](0.9 * place / (len(lines) - 1))
        label = f"{rows['at_least'][0]} or more"
        axes.plot(rows["capture"], rows["p_r0_alone"], color=colour, linewidth=2, label=label)
        axes.plot(rows["capture"], rows["p"], color=colour, linestyle=":", linewidth=1.5)
    axes.plot([], [], color=INK, linewidth=2, label="From R0 alone")
    axes.plot([], [], color=INK, linestyle=":", label="From individuals")
    axes.set_ylabel(f"Chance, by day {result.inputs['settings']['days']}")
    percent_axis(axes)
    _capture_axis(axes)


def tracing_map(axes: Axes, result: Result) -> None:
    table, settings = result.table, result.inputs["settings"]
    x, y = table["start"].unique().sort(), table["capture"].unique().sort()
    chances = table["p_control"].to_numpy().reshape(len(y), len(x))
    least = min(np.floor(20 * chances.min()) / 20, 0.95)
    levels = ticker.MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(least, 1)
    shades = axes.contourf(x, y, chances, levels=levels, cmap="cividis")
    axes.figure.colorbar(shades, ax=axes, format=_PERCENT).set_label(
        f"Chance of ending within\n{wording.count(settings['control_limit'], 'case')}"
    )
    _mark(axes, settings["start"], settings["capture"])
    axes.set(xlabel="Day that tracing starts", ylabel="Contacts found each day")
    axes.yaxis.set_major_formatter(ticker.PercentFormatter(1, decimals=0))


def _mark(axes: Axes, x: float, y: float) -> None:
    axes.plot(x, y, "o", color="white", markeredgecolor=INK, clip_on=False, label="This scenario")


def deaths_by_strategy(axes: Axes, table: pl.DataFrame, names: Mapping[str, str]) -> None:
    places, deaths = np.arange(len(table)), table["deaths"].to_numpy()
    lower, upper = (table[f"deaths_{end}"].cast(float).to_numpy() for end in ("lower", "upper"))
    if not np.isnan(lower).all():
        axes.hlines(places, lower, upper, color=SKY, linewidth=6, label="As uncertain values vary")
    axes.plot(deaths, places, "o", color=INK, label="This scenario")
    axes.set_yticks(places, [names.get(name, name) for name in table["strategy"]])
    axes.set(xlabel="Deaths", ylim=(len(table) - 0.5, -0.5))
    if deaths.max() > 30 * deaths.min() > 0:
        axes.set_xscale("log")
    else:
        axes.set_xlim(0, None)
    plain_numbers(axes.xaxis)


def vaccinate_strategies(axes: Axes, result: Result) -> None:
    deaths_by_strategy(axes, result.table, {key: look[0] for key, look in _STRATEGIES.items()})


def vaccinate_days(axes: Axes, result: Result) -> None:
    infected = pl.sum_horizontal("incubating", "prodrome", "ill", "quarantined", "isolated")
    table = result.table.with_columns(infected=infected)
    for rows in table.partition_by("strategy"):
        label, colour, line = _STRATEGIES[rows["strategy"][0]]
        axes.plot(rows["day"], rows["infected"], line, color=colour, linewidth=2, label=label)
    acting = table.filter(pl.col("infected") >= 0.5, pl.col("strategy") != "none")["day"].to_numpy()
    axes.set(xlabel="Days since the release", ylabel="People infected", yscale="log")
    axes.set_xlim(0, min(1.3 * acting.max(), table["day"].to_numpy().max()) + 1)
    shown = table.filter(pl.col("day") <= axes.get_xlim()[1])["infected"].to_numpy()
    axes.set_ylim(0.5, max(2 * shown.max(), 10))
    plain_numbers(axes.yaxis)


def vaccinate_map(axes: Axes, result: Result) -> None:
    table, scenario = result.table, result.inputs["scenario"]
    x = table["response_day"].unique().sort().to_numpy()
    y = table["initial_cases"].unique(maintain_order=True).to_numpy()
    best = np.array([list(_STRATEGIES).index(name) for name in table["best"]]).reshape(-1, len(x))
    edges = np.concatenate([y[:1], np.sqrt(y[1:] * y[:-1]), y[-1:]])
    days = np.append(x, 2 * x[-1] - x[-2]) - (x[1] - x[0]) / 2
    for place, (label, colour, _) in enumerate(_STRATEGIES.values()):
        if (best == place).any():
            cells = np.ma.masked_not_equal(best, place)
            cmap = colors.ListedColormap([colour])
            axes.pcolormesh(days, edges, cells, cmap=cmap, rasterized=True)
            axes.fill([], [], color=colour, label=label)
    _mark(axes, scenario["response_day"], scenario["initial_cases"])
    axes.set(xlabel="Days to respond", ylabel="Initial cases", yscale="log")
    axes.set(xlim=(days[0], days[-1]), ylim=(edges[0], max(edges[-1], 1.01)))
    plain_numbers(axes.yaxis)


def antivirals_strategies(axes: Axes, result: Result) -> None:
    from epibrief.decide.antivirals import label

    deaths_by_strategy(axes, result.table, {name: label(name) for name in result.table["strategy"]})


def antivirals_groups(axes: Axes, result: Result) -> None:
    looks = {"static": ("Static", GREY), "none": ("No treatment", ORANGE), "best": ("Best", BLUE)}
    for place, (name, (label, colour)) in enumerate(looks.items()):
        rows = result.table.filter(strategy=name)
        places = np.arange(len(rows))
        axes.barh(places + 0.27 * (place - 1), rows["deaths"], 0.27, color=colour, label=label)
    axes.set_yticks(places, [_short(name) for name in rows["group"]])
    axes.set(xlabel="Deaths", ylim=(len(rows) - 0.5, -0.5))
    axes.grid(False)
    plain_numbers(axes.xaxis)


def antivirals_weeks(axes: Axes, result: Result) -> None:
    table = result.table
    for name, label, colour, line in (
        ("none", "No treatment", ORANGE, "-."),
        ("first_come", "First come", GREEN, "--"),
        ("best", "Best", BLUE, "-"),
    ):
        rows = table.filter(strategy=name)
        axes.plot(rows["week"], rows["beds"], line, color=colour, linewidth=2, label=label)
    axes.axhline(table["capacity"][0], color=RED, linewidth=1.1, linestyle=":", label="Capacity")
    busy = table.filter(pl.col("beds") >= 0.002 * pl.col("beds").max())["week"].to_numpy()
    axes.set(xlabel="Week", ylabel="Beds needed", xlim=(busy.min() - 1, busy.max() + 1))
    axes.set_ylim(0, None)
    axes.xaxis.set_major_locator(ticker.MaxNLocator(6, integer=True))
    plain_numbers(axes.yaxis)


def antivirals_stocks(axes: Axes, result: Result) -> None:
    table, summary = result.table, result.summary
    axes.plot(table["stock"], table["deaths_first_come"], "--", color=GREEN, label="First come")
    axes.plot(table["stock"], table["deaths_best"], color=BLUE, linewidth=2, label="Best")
    axes.axhline(summary["goal_deaths"], color=RED, linewidth=1.1, linestyle=":", label="Goal")
    _mark(axes, result.inputs["scenario"]["stock"], summary["deaths"])
    axes.set(xlabel="Courses in stock", ylabel="Deaths", xlim=(0, None), ylim=(0, None))
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    plain_numbers(axes.xaxis)
    plain_numbers(axes.yaxis)


def antivirals_prophylaxis(axes: Axes, result: Result) -> None:
    lines = result.table.partition_by("coverage")
    for place, rows in enumerate(lines):
        axes.plot(
            rows["start"],
            rows["infected"],
            ("-", "--", "-.", ":")[place % 4],
            color=colormaps["viridis"](0.85 * place / max(len(lines) - 1, 1)),
            linewidth=2,
            label=f"{wording.exact_percent(rows['coverage'][0])} of the exposed",
        )
    axes.set(xlabel="Day that prophylaxis starts", ylabel="Infected in all", xlim=(0, None))
    plain_numbers(axes.yaxis)


def border_policies(axes: Axes, result: Result) -> None:
    table = result.table
    places, cheapest = np.arange(len(table)), (table["policy"] == "cheapest").to_numpy()
    axes.barh(places, table["effect"], 0.6, color=np.where(cheapest, ORANGE, BLUE))
    lower, upper = (table[f"effect_{end}"].cast(float) for end in ("lower", "upper"))
    axes.hlines(places, lower, upper, color=INK)
    axes.axvline(result.summary["target"], color=RED, linewidth=1.1, linestyle="--")
    axes.set_yticks(places, [_short(name) for name in table["policy"]])
    axes.set(xlim=(0, 1), ylim=(len(table) - 0.5, -0.5))
    axes.set_xlabel(f"{result.summary['measure'].capitalize()} stopped, and the target")
    axes.xaxis.set_major_formatter(_PERCENT)
    axes.grid(False)


def border_search(axes: Axes, result: Result) -> None:
    table, summary = result.table.sort("cost"), result.summary
    named, front = table.filter(pl.col("policy") != ""), table["effect"].cum_max()
    axes.plot(table["cost"], table["effect"], ".", color=SKY, markersize=4, label="Schedules tried")
    axes.step(
        table["cost"], front, where="post", color=BLUE, linewidth=1.2, label="Best for the cost"
    )
    axes.plot(named["cost"], named["effect"], "s", color=INK, markersize=4, label="Your policies")
    axes.axhline(summary["target"], color=RED, linewidth=1.1, linestyle="--", label="Target")
    if summary["best"]:
        look = {"color": ORANGE, "markeredgecolor": INK, "markersize": 8, "label": "Cheapest"}
        axes.plot(summary["cost"], summary["effect"], "o", **look)  # type: ignore[arg-type]
    axes.set(xlabel="Cost over the period", ylabel=f"{summary['measure'].capitalize()} stopped")
    percent_axis(axes)
    plain_numbers(axes.xaxis)


def _short(name: str) -> str:
    return wording.printable(name.replace("_", " "))[:24]
