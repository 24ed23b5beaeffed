"""The pages, put together."""

from __future__ import annotations

import functools
from importlib import resources
from pathlib import Path

from htmltools import HTML, tags
from shiny import App, Inputs, Outputs, Session, ui

from epibrief.brief.plans import QUESTIONS
from epibrief.brief.report import DEMO_OPTIONS
from epibrief.web import forms, outbreak, planning
from epibrief.web.work import worded


def application() -> App:
    shared = (resources.files("epibrief.brief") / "templates" / "brief.css").read_text("utf-8")
    page = ui.page_fluid(
        tags.head(
            tags.link(rel="icon", href="data:,"),
            tags.style(HTML(shared)),
            tags.link(rel="stylesheet", href="app.css"),
            tags.script(src="app.js"),
        ),
        tags.h1("epibrief", {"data-demo-pathogen": DEMO_OPTIONS["pathogen"]}),
        tags.main(
            ui.navset_underline(
                ui.nav_panel("Outbreak", outbreak.panel(), value=outbreak.FORM),
                *(
                    ui.nav_panel(plan.label, planning.panel(name), value=name)
                    for name, plan in QUESTIONS.items()
                ),
                id="page",
            )
        ),
        title="epibrief",
        lang="en",
    )

    def connect(input: Inputs, output: Outputs, session: Session) -> None:
        outbreak.connect(session)
        for name in QUESTIONS:
            planning.connect(name, session)

    app = App(page, connect, static_assets=Path(__file__).parent / "static")
    app.sanitize_errors = True
    return app


def warm_up() -> None:
    """Import and compile now, so that the first visit to each page is as quick as the rest."""
    for name, plan in QUESTIONS.items():
        sent = forms.texts_of(plan.entries().load(None)) | {
            "table": str(planning.first_table(name))
        }
        worded(functools.partial(planning.answer, name, sent))
