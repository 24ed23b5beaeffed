"""Every option's type and help, by the name of the library argument that it sets."""

from __future__ import annotations

from typing import Any, NamedTuple


class Spec(NamedTuple):
    kind: Any
    help: str
    metavar: str | None = None


def _delay(text: str) -> Spec:
    return Spec(str, text, "DELAY")


READING = {
    "column": Spec(
        list[str],
        "Give a column a role: id, onset, report, infector, exposure_start, exposure_end, "
        "outcome, death, imported; for counts date, count, imported. Repeatable.",
        "ROLE=HEADER",
    ),
    "links": Spec(str, "A table of who infected whom, with columns 'from' and 'to'.", "FILE"),
    "as_of": Spec(str, "Replay the file as known on this day. By default its last date.", "DATE"),
    "missing_onset": Spec(str, "impute (the default), report-date or drop.", "HOW"),
    "by": Spec(str, "Answer for each group in this column.", "HEADER"),
    "date_order": Spec(str, "dmy, mdy or ymd, where the dates do not show it.", "ORDER"),
    "sheet": Spec(str, "The workbook's sheet.", "NAME"),
    "encoding": Spec(str, "The text's encoding, such as cp1252.", "NAME"),
    "header_row": Spec(int, "The header's row, where it is not found."),
    "counts": Spec(str, "daily (new cases) or cumulative (a running total).", "KIND"),
    "year": Spec(int, "The first date's year, where none is written."),
    "decimal": Spec(str, "The decimal mark, '.' or ',', where 1.234 is in doubt.", "MARK"),
    "keep_far_dates": Spec(bool, "Keep dates that look like a mistyped year."),
}

ANALYSIS = {
    "pathogen": Spec(str, "A preset (see `epibrief pathogens`) or your own .toml file.", "NAME"),
    "title": Spec(str, "The brief's title."),
    "serial_interval": _delay(
        'Onset to the next onset, such as "gamma(mean=12.6, sd=2.8)", or a file.'
    ),
    "incubation": _delay('Infection to onset, such as "lognormal(mean=5.8, sd=3.1)", or a file.'),
    "generation_time": _delay("Infection to the next infection."),
    "infectious_until": _delay("Infection to the loss of infectiousness."),
    "latent_period": _delay("Infection to becoming infectious; goes with --infectious-period."),
    "infectious_period": _delay("How long a person is infectious; goes with --latent-period."),
    "reporting_delay": _delay("Onset to report."),
    "offspring": Spec(
        str, 'How many others a case infects, such as "negbin(R=0.75, k=0.14)".', "DISTRIBUTION"
    ),
    "k": Spec(float, "The dispersion of offspring; small means superspreading."),
    "symptomatic": Spec(float, "The share of the infected who get symptoms."),
    "r_symptomatic": Spec(float, "How many others a person with symptoms infects."),
    "r_asymptomatic": Spec(float, "How many others a person without symptoms infects."),
    "window": Spec(int, "Days over which R is taken as constant."),
    "prior_mean": Spec(float, "The mean of the prior on R."),
    "prior_sd": Spec(float, "The sd of the prior on R."),
    "correct_end": Spec(bool, "With wallinga-teunis: scale up for infections not yet seen."),
    "draws": Spec(int, "Draws of an uncertain serial interval, or of days from weeks."),
    "measure": Spec(
        str,
        "symptomatic, infectious, transmission, extinction or outbreak. By default the longer of "
        "the first two.",
        "NAME",
    ),
    "target": Spec(float, "The effect that the quarantine must reach, such as 0.99."),
    "detection": Spec(float, "The chance that symptoms are noticed."),
    "test_sensitivity": Spec(float, "The chance that a test finds an infected person."),
    "infected": Spec(int, "How many infected people enter, for extinction and outbreak."),
    "introductions": Spec(
        float, "c, where introductions that take hold add up as c (exp(r t) - 1)."
    ),
    "growth_rate": Spec(float, "The epidemic's daily growth rate, r."),
    "threshold": Spec(float, "The chance of more cases that is accepted."),
    "max_incubation": Spec(
        float, "The longest incubation period, in days. By default its 99th percentile."
    ),
    "level": Spec(float, "The level of the intervals."),
}
