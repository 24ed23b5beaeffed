"""The page that takes a case list to the brief."""

from __future__ import annotations

import functools
from collections.abc import AsyncIterator
from typing import Any

from htmltools import Tag, tags
from shiny import Session, reactive, render, ui

from epibrief.brief.option_files import of_options
from epibrief.brief.options import READING
from epibrief.brief.output import content, workbook_of_parts
from epibrief.brief.page import fragment
from epibrief.brief.report import DEMO_OPTIONS, demo_outbreak, report
from epibrief.core.errors import EpibriefError
from epibrief.data.check import ORDER_NAMES
from epibrief.data.containers import Upload
from epibrief.data.options import CHOICES, Options
from epibrief.data.read import cases_in, has_cases
from epibrief.data.roles import recognise
from epibrief.data.scenarios import About, value_of
from epibrief.web import forms
from epibrief.web.forms import Field
from epibrief.web.server import LARGEST_UPLOAD
from epibrief.web.work import Outcome, follow, guarded, in_thread, results_area

FORM = "outbreak"
_DEMO_FILE, _UNUSED = "simulated-outbreak.csv", " "  # a header is never blank
_Parameters = of_options(
    "report",
    [
        "pathogen",
        "incubation",
        "serial_interval",
        "offspring",
        "reporting_delay",
        "reported",
        "target",
        "threshold",
    ],
)
_ROLES = {
    "onset": "Onset",
    "report": "Report",
    "id": "Case's id",
    "infector": "Infector's id",
    "exposure_start": "First exposure",
    "exposure_end": "Last exposure",
    "outcome": "Outcome",
    "death": "Death",
    "imported": "Imported",
    "date": "Date of a count",
    "count": "Count",
}
_READING = {
    "date_order": "Order of dates",
    "as_of": "As of",
    "by": "Groups",
    "missing_onset": "Missing onsets",
    "counts": "Kind of counts",
    "decimal": "Decimal mark",
    "sheet": "Sheet",
    "header_row": "Header's row",
    "year": "Year",
    "encoding": "Encoding",
}
_FOUND = {"": "Find it by itself"}


def panel() -> Tag:
    def reading(name: str) -> Tag:
        words = {word: ORDER_NAMES.get(word, word) for word in CHOICES.get(name, ())}
        choices = {"": "Not set"} | words if words or name == "by" else None
        return Field(name, About(_READING[name], READING[name].help), choices).tag(FORM)

    limit = (
        f"Up to {LARGEST_UPLOAD // 10**6} MB. It is never written to disk, and is forgotten when "
        "you leave."
    )
    roles = [
        Field(f"role_{role}", About(label), _FOUND).tag(FORM) for role, label in _ROLES.items()
    ]
    return tags.div(
        tags.h2("From a case list to decisions"),
        tags.form(
            {"data-form": FORM},
            forms.file_field(FORM, "file", "Choose or drop a case list", f"CSV or Excel. {limit}"),
            tags.button(
                "Try a simulated outbreak",
                type="button",
                id=f"{FORM}-demo",
                class_="btn btn-outline-primary",
            ),
            *forms.grouped(FORM, list(forms.fields_of(_Parameters)), {}),
            tags.details(
                tags.summary("Correct how the file is read"),
                *map(reading, _READING),
                forms.file_field(FORM, "links", "Links", READING["links"].help),
            ),
            tags.details(tags.summary("Correct a column's role"), *roles),
        ),
        results_area(
            FORM,
            ui.download_button(f"{FORM}_brief_file", "Download the brief"),
            ui.download_button(f"{FORM}_table_file", "Download the tables"),
            ui.download_button(f"{FORM}_cases_file", "Download the cleaned cases"),
        ),
        class_="workspace",
    )


@functools.cache
def _demo() -> Upload:
    return Upload(_DEMO_FILE, content(demo_outbreak(), ".csv"))


def answer(files: dict[str, Any], sent: dict[str, Any]) -> Outcome:
    def given(name: str) -> str:
        return str(sent.get(name, ""))

    def work(outcome: Outcome) -> None:
        upload = _demo() if files.get("file") == "demo" else forms.upload_of(files.get("file"))
        if upload is None:
            return
        how: dict[str, Any] = {
            name: given(name).strip() for name in _READING if given(name).strip()
        }
        how |= {name: value_of(how[name]) for name in ("year", "header_row") if name in how}
        columns = {role: given(f"role_{role}").strip() for role in _ROLES if given(f"role_{role}")}
        links = forms.upload_of(files.get("links"))
        options = Options(columns=columns, links=links, **how)
        table = options.open(upload, recognise, has_cases)
        headers = {header: header for header in table.columns}
        outcome.choices = {f"role_{role}": _FOUND | {_UNUSED: "None"} | headers for role in _ROLES}
        outcome.choices["by"] = {"": "Not set"} | headers
        cases = cases_in(table, options)
        for role, header in cases._reading.facts["roles"].items():
            outcome.choices.get(f"role_{role}", {})[""] = (
                f"Found: {header}" if role not in columns else _FOUND[""]
            )
        chosen = forms.scenario_of(_Parameters, sent).options()
        chosen |= {"title": DEMO_OPTIONS["title"]} if files["file"] == "demo" else {}
        result = report(cases, **chosen)
        outcome.html, outcome.result = fragment(result, narrow=bool(sent.get("narrow"))), result
        named = [
            word for role, header in columns.items() for word in ("--column", f"{role}={header}")
        ]
        more = forms.flags(chosen | how | ({"links": links.name} if links else {}))
        outcome.command = forms.command_line("report", upload.name, *more, *named)

    def blame(error: EpibriefError) -> str:
        return forms.culprit(error, [*_Parameters.model_fields, *_READING, "links"]) or "file"

    return guarded(work, blame)


def connect(session: Session) -> None:
    files: dict[str, Any] = {}
    session.on_ended(files.clear)

    @reactive.effect(priority=1)
    def _() -> None:
        if isinstance(sent := session.input[f"{FORM}_load"](), dict):
            if sent.get("role") == "links":
                files["links"] = sent
            else:
                files.update(file="demo" if sent.get("demo") else sent, links=None)

    latest = follow(session, FORM, lambda sent: answer(dict(files), sent))
    makers = {
        "brief": ("brief.html", lambda: content(latest(), ".html")),
        "table": ("tables.xlsx", lambda: workbook_of_parts(latest())),
        "cases": (
            "cleaned-cases.csv",
            lambda: content(latest()._extras["brief"].sections[0].result, ".csv"),
        ),
    }

    def offer(kind: str) -> None:
        @session.output(id=f"{FORM}_{kind}_file")
        @render.download_button(filename=makers[kind][0])
        async def _() -> AsyncIterator[bytes]:
            yield await in_thread(makers[kind][1])

    for kind in makers:
        offer(kind)
