"""A result as a figure: one panel, or small multiples for groups."""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Callable
from dataclasses import replace

import polars as pl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from epibrief.brief import figures, fit_figures, model_figures, plan_figures, time_figures
from epibrief.brief.sections import brief_of
from epibrief.brief.style import house_style
from epibrief.core import wording
from epibrief.core.errors import EpibriefError
from epibrief.core.result import Result

_DRAW: dict[str, tuple[Callable[[Axes, Result], None], str]] = {
    "check": (figures.epidemic_curve, "Cases over time"),
    "rt": (figures.rt, "Is it growing?"),
    "nowcast": (time_figures.nowcast, "How many are not yet reported?"),
    "forecast": (time_figures.forecast, "What comes next?"),
    "forecast backtest": (time_figures.backtest, "Past forecasts against what came"),
    "quarantine": (figures.quarantine, "How long to quarantine?"),
    "end": (figures.end, "When is it over?"),
    "end dates": (figures.end_dates, "How much hangs on surveillance"),
    "pathogens": (figures.pathogens, "Incubation periods of the presets"),
    "delay": (fit_figures.delay, "The fitted delay against the data"),
    "offspring": (fit_figures.offspring, "How many others each case infected"),
    "tree": (fit_figures.tree, "Who infected whom"),
    "exposure": (fit_figures.exposure, "When was the common exposure?"),
    "infections": (fit_figures.infections, "When were they infected?"),
    "severity": (fit_figures.severity, "Case fatality"),
    "r0 growth": (fit_figures.growth, "Early growth"),
    "r0 final-size": (fit_figures.final_size, "Final size"),
    "r0 events": (fit_figures.events, "The course of the outbreak"),
    "r0 household": (fit_figures.household, "Infections by household"),
    "r0 serology": (fit_figures.serology, "Antibodies by age"),
    "simulate": (model_figures.simulation, "The simulated epidemic"),
    "sweep": (model_figures.sweep, "Final size by scenario"),
    "fit": (model_figures.fit, "The fitted model against the counts"),
    "tracing days": (plan_figures.tracing_days, "Expected cases by day and stage"),
    "tracing r": (plan_figures.tracing_r, "Is tracing enough?"),
    "tracing outbreaks": (plan_figures.tracing_outbreaks, "How large and how long it may be"),
    "tracing chances": (plan_figures.tracing_chances, "The chance of so many cases"),
    "tracing map": (plan_figures.tracing_map, "The chance of control"),
    "antivirals strategies": (plan_figures.antivirals_strategies, "Deaths under each strategy"),
    "antivirals groups": (plan_figures.antivirals_groups, "Deaths by group"),
    "antivirals weeks": (plan_figures.antivirals_weeks, "Demand for beds"),
    "antivirals stocks": (plan_figures.antivirals_stocks, "What a larger stock would save"),
    "antivirals prophylaxis": (plan_figures.antivirals_prophylaxis, "Prophylaxis after exposure"),
    "border policies": (plan_figures.border_policies, "What each policy stops"),
    "border search": (plan_figures.border_search, "Benefit against cost"),
    "vaccinate strategies": (plan_figures.vaccinate_strategies, "Deaths under each strategy"),
    "vaccinate days": (plan_figures.vaccinate_days, "The course of the outbreak"),
    "vaccinate map": (plan_figures.vaccinate_map, "The strategy with fewest deaths"),
}
_LARGEST_TREE = 3000
MOST_PANELS = 60


class _Figure(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        return picture(self, "png")


def plot(result: Result) -> Figure:
    """Draw any result. The Matplotlib figure that comes back can be changed or saved."""
    if not isinstance(result, Result):
        raise EpibriefError("plot takes a result. For the epidemic curve: plot(check(cases)).")
    return draw(result, titled=True)


def draw(result: Result, *, titled: bool, narrow: bool = False) -> Figure:
    panels, heading = _panels(result)
    # The tree shows single cases, so it stays out of the brief, whose figures have no title.
    if titled and 0 < len(result._extras.get("tree") or ()) <= _LARGEST_TREE:
        tree = replace(result, inputs={**result.inputs, "analysis": "tree"})
        panels, heading = [*panels, (_DRAW["tree"][1], tree)], "Superspreading"
    grouped = "groups" in result.summary and result.inputs["analysis"] != "report"
    across = 1 if narrow or len(panels) == 1 else 2 if len(panels) <= 4 else 3
    down = math.ceil(len(panels) / across)
    width = 3.9 if narrow else 7.4 if across == 1 else 4.0 * across
    height = 3.1 if len(panels) == 1 else 2.3 * down + (1.5 if down == 1 else 0.7)
    with house_style():
        figure = _Figure(
            figsize=(width, height + 0.5 * titled + 0.2 * narrow), layout="constrained"
        )
        entries: dict[str, Artist] = {}
        for place, (title, panel) in enumerate(panels, 1):
            axes = figure.add_subplot(down, across, place)
            _drawing(panel)[0](axes, panel)
            if len(panels) > 1 or grouped:
                axes.set_title(textwrap.shorten(title, 200)[:40])
                axes.set_ylabel(textwrap.fill(axes.get_ylabel(), 22))
            handles, labels = axes.get_legend_handles_labels()
            entries |= dict(zip(labels, handles, strict=True))
        if titled:
            figure.suptitle(heading, x=0.01, ha="left", weight="bold", size=11)
        if len(entries) > 1:
            longest = max(map(len, entries))
            columns = min(len(entries), max(int(width / (0.065 * longest + 0.35)), 1))
            figure.legend(
                list(entries.values()),
                list(entries),
                loc="outside lower center",
                ncols=columns,
                columnspacing=1.2,
            )
    return figure


def _drawing(result: Result) -> tuple[Callable[[Axes, Result], None], str]:
    name = result.inputs["analysis"]
    return _DRAW.get(f"{name} {result.inputs.get('settings', {}).get('table')}") or _DRAW[name]


def headings(analysis: str) -> dict[str, str]:
    """By table, what its figure shows."""
    named = (key.partition(" ") for key in _DRAW)
    return {
        table: _DRAW[f"{name} {table}"][1] for name, _, table in named if name == analysis and table
    }


def heading_of(result: Result) -> str:
    return _drawing(result)[1]


def picture(figure: Figure, kind: str) -> bytes:
    out = io.BytesIO()
    undated = dict.fromkeys(("Date", "Creator", "Format", "Type")) if kind == "svg" else None
    with house_style():
        figure.savefig(out, format=kind, dpi=160, metadata=undated)
    return out.getvalue()


def _panels(result: Result) -> tuple[list[tuple[str, Result]], str]:
    name = result.inputs["analysis"]
    if name == "report":
        parts = [s.result for s in brief_of(result).sections if s.result is not None]
        return [(heading_of(part), part) for part in parts], "Outbreak brief"
    heading = heading_of(result)
    if "groups" not in result.summary:
        return [(heading, result)], heading
    groups = result._extras.get("groups") or _saved_groups(result)
    if len(groups) > MOST_PANELS:
        heading += f" (the first {MOST_PANELS} of {len(groups):,} groups)"
    return [(wording.printable(title), group) for title, group in groups.items()][
        :MOST_PANELS
    ], heading


def _saved_groups(result: Result) -> dict[str, Result]:
    def one(name: str) -> Result:
        ending = f"[{name}]"
        summary = {
            k.removesuffix(ending): v for k, v in result.summary.items() if k.endswith(ending)
        }
        return replace(result, summary=summary, table=result.table.filter(pl.col("group") == name))

    return {name: one(name) for name in result.table["group"].unique(maintain_order=True)}
