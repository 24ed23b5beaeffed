"""Do the real-time intervals hold? python validation/real_time.py [EPIDEMICS] [FIRST_SEED]

The methods' constants were chosen on seeds below 1,000, so the default run uses others.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import multiprocessing
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import polars as pl
from epidemics import AHEAD, KINDS, epidemic

import epibrief


def held(table, truth):
    return float(
        ((table["lower"].to_numpy() <= truth) & (truth <= table["upper"].to_numpy())).mean()
    )


def score(seed):
    warnings.simplefilter("ignore", epibrief.EpibriefWarning)
    one = epidemic(seed)
    cases, eventual = epibrief.read_cases(one.known, as_of=one.now), one.eventual()
    nowcast = epibrief.nowcast(cases)
    waiting = nowcast.table.filter(pl.col("share_reported") < 0.9)
    total = (
        nowcast.summary["cases_lower"]
        <= eventual[: one.now + 1].sum()
        <= nowcast.summary["cases_upper"]
    )
    smooth = epibrief.rt(cases, method="smooth", **one.options)
    ahead = epibrief.forecast(cases, days=AHEAD, **one.options).table
    rows = smooth.table.filter("reliable", pl.col("date") >= 14)
    last = smooth.table.filter(date=smooth.summary["date"])
    # Cori's is given its best chance: moved back to its window's middle, and to infection.
    shift = 3 + round(one.options["incubation"].mean) if "incubation" in one.options else 3
    cori = epibrief.rt(cases, serial_interval=one.options["serial_interval"]).table
    both = rows.join(cori.filter("reliable").with_columns(pl.col("date") - shift), on="date")
    truth = one.r[both["date"].to_numpy()]
    return {
        "kind": KINDS[seed % 3],
        "nowcast": held(waiting, eventual[waiting["date"].to_numpy()]),
        "total": float(total),
        "rt": held(rows, one.r[rows["date"].to_numpy()]),
        "latest": held(last, one.r[last["date"].to_numpy()]),
        "forecast": held(ahead, eventual[ahead["date"].to_numpy()]),
        "day14": held(ahead.tail(1), eventual[one.now + AHEAD]),
        "smooth": float(np.abs(both["corrected"].to_numpy() - truth).mean()),
        "cori": float(np.abs(both["corrected_right"].to_numpy() - truth).mean()),
    }


def main(count=600, first=1000):
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        scores = pl.DataFrame(pool.map(score, range(first, first + count))).fill_nan(None)
    print(
        "| Made by | Epidemics | Nowcast, by day | Nowcast, total | Rt | Rt, the headline "
        "| Forecast | Forecast, day 14 | Error of `smooth` | Error of Cori's |\n"
        + "|---" * 10
        + "|"
    )
    for name, part in [*((kind, scores.filter(kind=kind)) for kind in KINDS), ("All", scores)]:
        *shares, smooth, cori = part.drop("kind").mean().row(0)
        cells = " | ".join(f"{share:.1%}" for share in shares)
        print(f"| {name} | {len(part)} | {cells} | {smooth:.3f} | {cori:.3f} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
