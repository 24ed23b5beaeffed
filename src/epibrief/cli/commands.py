"""The commands. Each takes the options of the library function that it names."""

from __future__ import annotations

import inspect
from typing import Annotated, Any

import typer

import epibrief
from epibrief.brief.options import MODEL_INITIAL, OWN, PLANNING, REPORTED_RANGE, Spec
from epibrief.cli.plumbing import command, offer, register
from epibrief.data.records import read_offspring, read_records

command(
    "report",
    "Write the brief: is it growing, how long to quarantine, and when is it over.",
    default_output="brief.html",
    days=Spec(int, "How many days to forecast."),
    reported=REPORTED_RANGE,
    method=Spec(list[str], "A method of rt or of end. Repeat it to set both.", "NAME"),
)
command("demo", "Write the brief for a simulated outbreak.", default_output="demo-brief.html")
command("check", "How was my file read? --output writes the cleaned table.")
command(
    "pathogens",
    "The presets and their sources.",
    argument=Spec(str, "A preset or a .toml file; all presets if left out.", "NAME"),
    reader=None,
)
command("rt", "Is it growing?", method=Spec(str, "cori, wallinga-teunis or smooth.", "NAME"))
command(
    "nowcast",
    "How many are ill but not yet reported?",
    method=Spec(str, "smooth or lawless.", "NAME"),
)
command(
    "forecast",
    "How many cases are to come?",
    days=Spec(int, "How many days ahead."),
    table=Spec(str, "days, paths, or hub for the forecast hubs' quantile format.", "KIND"),
    change_date=Spec(str, "When R changes. By default the day after the as-of date.", "DATE"),
)
command(
    "quarantine",
    "How many days of quarantine?",
    **OWN["quarantine"],
)
command(
    "border",
    "Which mix of quarantine, tests and travel limits? Bundled scenarios: travellers (the "
    "default), contacts, ashcroft-travellers and ashcroft-contacts.",
    table=Spec(str, "policies or search.", "KIND"),
    **PLANNING,
)
command(
    "end",
    "When is it over?",
    method=Spec(str, "untraced, traced or published. By default the best for the data.", "NAME"),
    table=Spec(str, "days, or dates: the end date by threshold and share reported.", "KIND"),
    reported=REPORTED_RANGE,
)
command(
    "tracing",
    "Is contact tracing enough? By default, the visitor with SARS in Osaka.",
    **OWN["tracing"],
)
command(
    "vaccinate",
    "Ring or mass vaccination? Bundled scenarios: smallpox (the default) and kaplan.",
    table=Spec(str, "strategies, days or map.", "KIND"),
    **PLANNING,
)
command(
    "antivirals",
    "How large an antiviral stock, and for whom? Bundled: japan (the default) and japan-slow.",
    table=Spec(str, "strategies, groups, weeks, stocks or prophylaxis.", "KIND"),
    **PLANNING,
)
command("delay", "Fit the incubation period, serial interval or another delay.")
command(
    "offspring",
    "Is there superspreading? Fit R and k to links, or to counts (--column count=HEADER).",
    reader=read_offspring,
)
command("exposure", "When was the common exposure?")
command("infections", "When were they infected, and how many onsets are still to come?")
command("severity", "Case fatality, allowing for deaths still to come.")

command(
    "simulate_model",
    "Run a compartment model.",
    name="simulate",
    initial=MODEL_INITIAL,
    method=Spec(str, "ode, exact or daily. By default ode for one run, else exact.", "NAME"),
)
command(
    "simulate_branching",
    "Simulate an outbreak person by person. --output x.csv writes one run's case list.",
    name="simulate branching",
    initial=Spec(int, "The first cases."),
)
command(
    "simulate_network",
    "Simulate SIR or SEIR on a network of contacts.",
    name="simulate network",
    initial=Spec(int, "The first cases."),
    population=Spec(int, "How many people; 10,000 in a generated network."),
    efficacy=Spec(float, "The share of the vaccinated who become immune."),
    infectious_period=Spec(str, "How long a person is infectious.", "DELAY"),
    latent_period=Spec(str, "Infection to becoming infectious, for SEIR.", "DELAY"),
)
command(
    "fit_model",
    "Fit a compartment model to prevalence or incidence, and project it.",
    name="fit",
    initial=MODEL_INITIAL,
    days=Spec(int, "How many days to project."),
    method=Spec(str, "negbin, poisson or least-squares.", "NAME"),
)


def _r0(app: typer.Typer) -> None:
    from epibrief.estimate.r0 import events, final_size, household, serology

    r0 = typer.Typer(help="R0 and the vaccination coverage that it implies.")
    app.add_typer(r0, name="r0")
    register(r0, epibrief.r0_growth, "From early growth, with the doubling time.", name="growth")

    def from_table(name: str, summary: str, roles: dict[str, str], **own: Any) -> None:
        register(
            r0,
            getattr(epibrief, f"r0_{name.replace('-', '_')}"),
            summary,
            name=name,
            argument=Spec(str, f"A table with columns among: {', '.join(roles)}.", "FILE"),
            reader=lambda source, options: read_records(source, roles, options),
            reading=[
                *("column", "by", "sheet", "encoding", "header_row", "decimal"),
                *["date_order", "year"] * (name == "events"),
            ],
            column=Spec(list[str], f"Give a column a role: {', '.join(roles)}.", "ROLE=HEADER"),
            **own,
        )

    from_table("final-size", "From how many were infected in the end.", final_size.ROLES)
    from_table("events", "From every infection and removal.", events.ROLES)
    from_table(
        "household",
        "From infections by household.",
        household.ROLES,
        method=Spec(str, "likelihood or mcmc.", "NAME"),
    )
    from_table("serology", "From antibodies by age.", serology.ROLES)


offer("r0", _r0)


def _serve(app: typer.Typer) -> None:
    from epibrief.web.server import serve

    usual = {name: given.default for name, given in inspect.signature(serve).parameters.items()}

    @app.command("serve", help="Open the web app, on this machine.")
    def _(
        port: Annotated[int, typer.Option(help="0 takes any that is free.")] = usual["port"],
        host: Annotated[str, typer.Option(help="The address to listen on.")] = usual["host"],
        browser: Annotated[bool, typer.Option(help="Open it in a browser.")] = usual["browser"],
    ) -> None:
        serve(port=port, host=host, browser=browser)


offer("serve", _serve)
