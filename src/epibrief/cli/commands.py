"""The commands. Each takes the options of the library function that it names."""

from __future__ import annotations

from collections.abc import Callable

import typer

import epibrief
from epibrief.cli.options import MODEL_INITIAL, Spec
from epibrief.cli.plumbing import app, command
from epibrief.core.result import Result
from epibrief.data.records import read_offspring, read_records
from epibrief.estimate.r0 import events, final_size, household, serology

command(
    epibrief.report,
    "Write the brief: is it growing, how long to quarantine, and when is it over.",
    default_output="brief.html",
    method=Spec(list[str], "A method of rt or of end. Repeat it to set both.", "NAME"),
)
command(
    epibrief.demo, "Write the brief for a simulated outbreak.", default_output="demo-brief.html"
)
command(epibrief.check, "How was my file read? --output writes the cleaned table.")
command(
    epibrief.pathogens,
    "The presets and their sources.",
    argument=Spec(str, "A preset or a .toml file; all presets if left out.", "NAME"),
    reader=None,
)
command(epibrief.rt, "Is it growing?", method=Spec(str, "cori or wallinga-teunis.", "NAME"))
command(
    epibrief.quarantine,
    "How many days of quarantine?",
    method=Spec(str, "exact, or published for the equations of Nishiura 2009.", "NAME"),
)
command(
    epibrief.end,
    "When is it over?",
    method=Spec(str, "published or traced. By default the best that the data allow.", "NAME"),
)
command(epibrief.delay, "Fit the incubation period, serial interval or another delay.")
command(
    epibrief.offspring,
    "Is there superspreading? Fit R and k to links, or to counts (--column count=HEADER).",
    reader=read_offspring,
)
command(epibrief.exposure, "When was the common exposure?")
command(epibrief.infections, "When were they infected, and how many onsets are still to come?")
command(epibrief.severity, "Case fatality, allowing for deaths still to come.")

command(
    epibrief.simulate_model,
    "Run a compartment model.",
    name="simulate",
    initial=MODEL_INITIAL,
    method=Spec(str, "ode, exact or daily. By default ode for one run, else exact.", "NAME"),
)
command(
    epibrief.simulate_branching,
    "Simulate an outbreak person by person. --output x.csv writes one run's case list.",
    name="simulate branching",
    initial=Spec(int, "The first cases."),
)
command(
    epibrief.simulate_network,
    "Simulate SIR or SEIR on a network of contacts.",
    name="simulate network",
    initial=Spec(int, "The first cases."),
    population=Spec(int, "How many people; 10,000 in a generated network."),
    efficacy=Spec(float, "The share of the vaccinated who become immune."),
    infectious_period=Spec(str, "How long a person is infectious.", "DELAY"),
    latent_period=Spec(str, "Infection to becoming infectious, for SEIR.", "DELAY"),
)
command(
    epibrief.fit_model,
    "Fit a compartment model to prevalence or incidence, and project it.",
    name="fit",
    initial=MODEL_INITIAL,
    days=Spec(int, "How many days to project."),
    method=Spec(str, "negbin, poisson or least-squares.", "NAME"),
)

r0 = typer.Typer(help="R0 and the vaccination coverage that it implies.")
app.add_typer(r0, name="r0")
command(epibrief.r0_growth, "From early growth, with the doubling time.", name="growth", under=r0)


def _r0_from_table(
    function: Callable[..., Result], name: str, summary: str, roles: dict[str, str], **own: Spec
) -> None:
    command(
        function,
        summary,
        name=name,
        under=r0,
        argument=Spec(str, f"A table with columns among: {', '.join(roles)}.", "FILE"),
        reader=lambda source, options: read_records(source, roles, options),
        reading=[
            "column",
            "by",
            "sheet",
            "encoding",
            "header_row",
            "decimal",
            *["date_order", "year"] * (name == "events"),
        ],
        column=Spec(list[str], f"Give a column a role: {', '.join(roles)}.", "ROLE=HEADER"),
        **own,  # type: ignore[arg-type]
    )


_r0_from_table(
    epibrief.r0_final_size,
    "final-size",
    "From how many were infected in the end.",
    final_size.ROLES,
)
_r0_from_table(epibrief.r0_events, "events", "From every infection and removal.", events.ROLES)
_r0_from_table(
    epibrief.r0_household,
    "household",
    "From infections by household.",
    household.ROLES,
    method=Spec(str, "likelihood or mcmc.", "NAME"),
)
_r0_from_table(epibrief.r0_serology, "serology", "From antibodies by age.", serology.ROLES)
