"""The commands. Each takes the options of the library function that it names."""

from __future__ import annotations

import epibrief
from epibrief.cli.options import Spec
from epibrief.cli.plumbing import command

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
