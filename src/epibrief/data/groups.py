"""What every analysis of cases shares: reading them, carrying their notes on, and `by` groups."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import polars as pl

from epibrief.core import wording
from epibrief.core.errors import EpibriefError
from epibrief.core.parallel import map_in_order
from epibrief.core.result import Result, make_result
from epibrief.data.cases import Cases, Dataset
from epibrief.data.read import as_cases

Data = TypeVar("Data", bound=Dataset)


def analyse_cases(source: Any, seed: int, run: Callable[[Cases], Result]) -> Result:
    """`run` on the cases, or on each of their groups, with the reader's notes added."""
    return analyse(as_cases(source, seed), seed, run)


def analyse(cases: Data, seed: int, run: Callable[[Data], Result]) -> Result:
    """The same for data that is already read, of any kind."""
    result = _each_group(cases, run) if cases._groups else run(cases)
    reading = cases._reading
    return replace(
        result,
        inputs={
            **result.inputs,
            "data": reading.record(),
            "seed": seed,
            "files": [*result.inputs.get("files", ()), *reading.files()],
        },
        assumptions=(*result.assumptions, *reading.texts(warning=False)),
        warnings=(*result.warnings, *reading.texts(warning=True)),
    )


def _each_group(cases: Data, run: Callable[[Data], Result]) -> Result:
    def attempt(group: Data) -> Result | EpibriefError:
        try:
            return run(group)
        except EpibriefError as error:
            return error

    outcomes = dict(
        zip(cases._groups, map_in_order(attempt, list(cases._groups.values())), strict=True)
    )
    results = {name: found for name, found in outcomes.items() if isinstance(found, Result)}
    failures = {name: found for name, found in outcomes.items() if isinstance(found, EpibriefError)}
    if not results:
        raise next(iter(failures.values()))
    answers = {name: result.summary["answer"] for name, result in results.items()}
    answers |= {name: f"No answer. {error}" for name, error in failures.items()}
    summary: dict[str, Any] = {"groups": len(answers), "groups_without_answer": len(failures)}
    for name, result in results.items():
        summary |= {f"{key}[{name}]": value for key, value in result.summary.items()}
    tables = [r.table.select(pl.lit(name).alias("group"), pl.all()) for name, r in results.items()]
    first = next(iter(results.values()))
    return make_result(
        first.inputs["analysis"],
        answer="\n".join(
            f"{name}: {' '.join(answers[name].splitlines())}" for name in cases._groups
        ),
        summary=summary,
        table=pl.concat(tables, how="diagonal_relaxed"),
        inputs={key: value for key, value in first.inputs.items() if key != "fitted"},
        assumptions=_merged({name: r.assumptions for name, r in results.items()}),
        warnings=[
            *(f"{name}: no answer. {error}" for name, error in failures.items()),
            *_merged({name: r.warnings for name, r in results.items()}),
        ],
        groups=results,
        answers={name: answers[name] for name in cases._groups},
    )


def _merged(texts: dict[str, tuple[str, ...]]) -> list[str]:
    """Each sentence once, with the groups that it applies to unless that is all of them."""
    groups_of: dict[str, list[str]] = {}
    for name, sentences in texts.items():
        for sentence in sentences:
            groups_of.setdefault(sentence, []).append(name)
    return [
        sentence if len(names) == len(texts) else f"{wording.listing(names)}: {sentence}"
        for sentence, names in groups_of.items()
    ]
