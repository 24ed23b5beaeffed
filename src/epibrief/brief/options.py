"""Every option's type and help, by the name of the library argument that it sets."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple


class Spec(NamedTuple):
    kind: Any
    help: str
    metavar: str | None = None
    parser: Callable[[str], Any] | None = None


def _delay(text: str) -> Spec:
    return Spec(str, text, "DELAY")


def _numbers(text: str) -> list[float]:
    return [float(part) for part in str(text).split(",")]


CASES_FILE = Spec(str, "The case list or counts; - for standard input.", "FILE")

MODEL = Spec(str, "sir, seir, sirs, two-sex, vector, age, patches, or a .toml file.", "MODEL")
MODEL_INITIAL = Spec(
    list[str],
    "People in a compartment at the start; or, for the ODE, their fraction. Repeatable.",
    "NAME=VALUE",
)

REPORTED_RANGE = Spec(
    str,
    "The share of cases with symptoms that is reported, or a range as 0.3,0.7.",
    "SHARE",
    _numbers,
)
SCENARIO = Spec(str, "A .toml file or a bundled scenario. --example prints one.", "SCENARIO")
PLANNING: dict[str, Any] = {
    "set": Spec(list[str], "Change one entry of the scenario. Repeatable.", "NAME=VALUE"),
    "runs": Spec(int, "Draws of the uncertain entries; 0 for none."),
}

RUNNING = {
    "workers": Spec(int, "Local cores for runs, sweeps and groups. By default all."),
    "scheduler": Spec(str, "Use the Dask cluster whose scheduler is here.", "ADDRESS"),
}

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
    "set": Spec(
        list[str],
        "A parameter, such as r0=2, or beta@30=0.2 from day 30. Repeatable.",
        "NAME=VALUE",
    ),
    "sweep": Spec(list[str], "Run every combination of these values. Repeatable.", "NAME=A,B,C"),
    "days": Spec(int, "How many days to run."),
    "runs": Spec(int, "How many random runs."),
    "steps_per_day": Spec(int, "For the daily method."),
    "table": Spec(str, "runs (every day of each), bands, totals (a row a run) or groups.", "KIND"),
    "estimate": Spec(
        list[str],
        "A parameter to fit, or a compartment whose initial size to fit. Repeatable.",
        "NAME",
    ),
    "observed": Spec(str, "What the counts are: incidence, prevalence or a compartment.", "NAME"),
    "reported": Spec(float, "The share of cases that is reported."),
    "asymptomatic_infectiousness": Spec(float, "Of a case without symptoms, against one with."),
    "isolation_delay": _delay("Onset to isolation. By default nobody is isolated."),
    "traced": Spec(float, "The share of a reported case's infected contacts who are traced."),
    "tracing_delay": _delay("A case's report to the quarantine of its contacts."),
    "control_day": Spec(float, "When isolation and tracing begin."),
    "cap": Spec(int, "A run stops once this many are infected."),
    "start_date": Spec(str, "The date of day 0.", "DATE"),
    "network": Spec(
        str, "random, scale-free, or a table of contacts with two columns of ids.", "KIND"
    ),
    "degree": Spec(float, "The mean number of contacts, in a generated network."),
    "beta": Spec(float, "The daily rate of transmission along one link."),
    "vaccinated": Spec(float, "The share vaccinated before the outbreak."),
    "strategy": Spec(str, "random, or best-connected first.", "NAME"),
    "rng": Spec(int, "The seed of anything random."),
    "unreported_infectiousness": Spec(float, "Of an unreported case, against a reported one."),
    "more_cases": Spec(str, "Whether that means any, seen or not, or reported ones.", "KIND"),
    "r_after": Spec(float, "R from --change-date on."),
    "change_date": Spec(str, "When R changes to --r-after.", "DATE"),
    "max_delay": Spec(int, "Longer reporting delays count as this many days."),
    "r_factor": Spec(float, "What if R were multiplied by this?"),
    "location": Spec(str, "For --table hub.", "NAME"),
    "backtest": Spec(bool, "Score past forecasts against a flat baseline instead."),
    "capture": Spec(float, "The chance a day that a named, untraced contact is found."),
    "imported": Spec(int, "How many imported cases there are."),
    "stay": Spec(int, "The imported cases' last day here. 5 in Osaka; else their whole illness."),
    "prodrome": _delay("Days with symptoms but not yet infectious; goes with --infectious-days."),
    "infectious_days": Spec(int, "Days of evenly infectious illness, in place of an interval."),
    "presymptomatic": Spec(float, "The share of transmission that comes before symptoms."),
    "traceable": Spec(float, "The share of contacts who can ever be named."),
    "case_finding": Spec(
        float, "The chance a day that an untraced case with symptoms is isolated."
    ),
    "quarantine_effect": Spec(
        float, "The cut in a found contact's transmission before symptoms; 0 if only watched."
    ),
    "capacity": Spec(float, "The most contacts that can be traced in a day."),
    "contacts": Spec(float, "How many contacts each case has, for --capacity."),
    "control_limit": Spec(
        int, "The most local cases that count as control. By default 100, or 20 an imported case."
    ),
    "r0_range": Spec(
        str, "The least and greatest R0 for --table chances, as 1,5.", "A,B", _numbers
    ),
    "map_size": Spec(int, "Cells along each side of the map."),
    "onset_to_death": _delay("Onset to death."),
    "kind": Spec(str, "incubation, serial-interval, report or death.", "NAME"),
    "family": Spec(str, "lognormal, gamma or weibull. By default the best of them.", "NAME"),
    "truncation": Spec(str, "Allow for delays that have not yet ended: on, off or auto.", "HOW"),
    "individual_control": Spec(float, "The share of cases stopped from infecting anyone."),
    "population_control": Spec(float, "The share by which everyone's R is cut."),
    "smoothing": Spec(int, "An even number of neighbouring periods to smooth over; 0 is none."),
    "tolerance": Spec(float, "Stop when a step changes the curve by less than this share."),
    "bootstrap": Spec(int, "Resamples for the intervals; 0 gives none."),
    "project": Spec(int, "Periods to add to the table, with their expected onsets."),
    "per_period": Spec(bool, "The incubation period is in the file's periods, not in days."),
    "efficacy": Spec(float, "The vaccine's protection from infection, for the coverage."),
    "start": Spec(str, "The first day of exponential growth.", "DATE"),
    "stop": Spec(str, "The last day of exponential growth.", "DATE"),
    "cases": Spec(int, "How many were infected in all."),
    "attack_rate": Spec(float, "The share who were infected, in place of --cases."),
    "population": Spec(int, "How many people there are, the immune included."),
    "immune": Spec(int, "How many were immune from the start."),
    "initial": Spec(int, "How many of the cases were infected elsewhere."),
    "r0": Spec(float, "Predict the final size from this R0 instead."),
    "susceptibility": Spec(str, "With --r0, each group's, such as 1,0.5,0.5.", "LIST", _numbers),
    "susceptibles": Spec(int, "Susceptibles in every household, in place of a column."),
    "index_cases": Spec(int, "Index cases in every household, in place of a column."),
    "model": Spec(str, "longini-koopman (with infection from outside) or reed-frost.", "NAME"),
    "steps": Spec(int, "Steps in each chain, for mcmc."),
    "r_community": Spec(float, "How many a case infects outside the home."),
    "life_expectancy": Spec(float, "In years."),
    "survival": Spec(str, "rectangular (most reach old age) or exponential.", "NAME"),
    "maternal_years": Spec(float, "How long infants are protected by their mothers' antibodies."),
}

# Where one command means something of its own by a name.
OWN: dict[str, dict[str, Any]] = {
    "quarantine": {
        "method": Spec(str, "exact, or published for the equations of Nishiura 2009.", "NAME"),
    },
    "tracing": {
        "start": Spec(int, "The day that tracing starts; imported cases fall ill on day 1."),
        "days": Spec(int, "Count expected cases up to this day."),
        "r0": Spec(float, "How many others a case infects with no measures."),
        "k": Spec(float, "The dispersion of offspring; small means superspreading, and inf none."),
        "population": Spec(int, "How many can be infected. By default there is no limit."),
        "table": Spec(str, "days, r, outbreaks, chances (the paper's figure 2) or map.", "KIND"),
        "runs": Spec(int, "How many outbreaks to simulate."),
    },
    "report": {"reported": Spec(float, "The share of cases with symptoms that is reported.")},
}
