"""Simulates the outbreak that `epibrief demo` reads: SARS-like, and brought under control."""

import datetime as dt
from pathlib import Path

import numpy as np
import polars as pl

from epibrief import Delay, Pathogen

START, CONTROL_DAY, LAST_DAY = dt.date(2031, 3, 3), 34, 72
sars = Pathogen.load("sars").parameters
rng = np.random.default_rng(2031)

onsets, infectors = [0.3, 1.6, 2.4, 4.1], [None] * 4
for case, onset in enumerate(onsets):  # the list grows as it is walked
    wanted = rng.negative_binomial(0.8, 0.8 / (0.8 + 2.2))
    for time in onset + sars["serial_interval"].value.sample(wanted, rng=rng):
        if time < CONTROL_DAY or rng.random() < 0.2:
            onsets.append(time)
            infectors.append(case)

onset = np.array(onsets)
report = onset + Delay("gamma", mean=3, sd=2).sample(len(onset), rng=rng)
exposure = onset - sars["incubation"].value.sample(len(onset), rng=rng)


def dates(days):
    return [START + dt.timedelta(int(np.floor(day))) for day in days]


cases = pl.DataFrame(
    {
        "id": [f"SIMULATED-{i + 1}" for i in range(len(onset))],
        "onset": dates(onset),
        "report": dates(report),
        "exposure_start": dates(exposure - rng.integers(0, 3, len(onset))),
        "exposure_end": dates(np.minimum(exposure + rng.integers(0, 3, len(onset)), onset)),
        "infector": [None if i is None else f"SIMULATED-{i + 1}" for i in infectors],
        "imported": ["yes" if i is None else "no" for i in infectors],
    }
).filter(report < LAST_DAY)
cases.sort("report", "id").write_csv(
    Path(__file__).parents[1] / "src" / "epibrief" / "brief" / "simulated_outbreak.csv"
)
