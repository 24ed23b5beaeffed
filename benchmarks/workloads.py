"""epibrief's side of one benchmark, alone in a process: its peak memory, and its time at ten times
the size. Usage: python benchmarks/workloads.py NAME"""

import functools
import resource
import subprocess
import sys
import tempfile
import timeit
import warnings
from pathlib import Path

import numpy as np
import polars as pl

import epibrief

DATA = Path(__file__).parents[2] / "shared" / "reference" / "data"
SIR = {"set": {"population": 10_000, "beta": 0.48}, "initial": {"I": 10}}


def big_list(path, rows, date_format):
    rng = np.random.default_rng(1)
    onset = np.datetime64("2020-01-01") + rng.integers(0, 700, rows)
    columns = {
        "id": np.arange(rows),
        "onset": onset,
        "report": onset + rng.poisson(4, rows),
        "age": rng.integers(0, 95, rows),
        "region": pl.Series([f"region {n}" for n in range(47)]).gather(rng.integers(0, 47, rows)),
    }
    pl.DataFrame(columns).write_csv(path, date_format=date_format)


def grouped_model(contacts, size):
    return epibrief.Model(
        compartments=list("SEIR"),
        parameters={"population": 16 * size},
        initial={"I": [5] * 16},
        groups={
            "names": list(map(str, range(16))),
            "shares": [1 / 16] * 16,
            "contacts": contacts.tolist(),
        },
        transitions=[
            {"from": "S", "to": "E", "rate": 0.04, "by": "I"},
            {"from": "E", "to": "I", "days": 2},
            {"from": "I", "to": "R", "days": 3.5},
        ],
    )


def wavy(days):
    return epibrief.read_cases(
        np.random.default_rng(1).poisson(60 + 40 * np.sin(np.arange(days) / 30))
    )


def command(*words, folder):
    return functools.partial(
        subprocess.run,
        [sys.executable, "-m", "epibrief", *words],
        cwd=folder,
        check=True,
        capture_output=True,
    )


def workload(name, times, folder):
    """The work at that multiple of its size, and what is multiplied."""
    call, path = functools.partial, folder / "cases.csv"
    match name.split():
        case ["rt"]:
            return call(
                epibrief.rt, wavy(1000 * times), serial_interval="gamma(mean=4.7, sd=2.9)"
            ), "days"
        case ["uncertain"]:
            return call(
                epibrief.rt, wavy(100 * times), serial_interval="gamma(mean=4.7±0.5, sd=2.9±0.3)"
            ), "days"
        case ["delay"]:
            rows = pl.read_csv(DATA / "lauer_2020_travellers.csv").select("EL", "ER", "SL", "SR")
            copies = [rows.with_columns(pl.col("SL", "SR") + n / 100) for n in range(times)]
            return call(
                epibrief.delay, epibrief.read_cases(pl.concat(copies)), family="lognormal"
            ), "cases"
        case ["infections"]:
            onsets = [0] * 20 + pl.read_csv(DATA / "sars2003_incidence.csv")["incidence"].to_list()
            return call(
                epibrief.infections,
                epibrief.read_cases(onsets * times),
                pathogen="sars",
                bootstrap=0,
            ), "days"
        case ["reading", date_format]:  # made elsewhere, so that making it is not counted
            subprocess.run(
                [sys.executable, __file__, path, str(10**6 * times), date_format], check=True
            )
            return call(epibrief.check, path), "rows"
        case ["exact"]:
            given = SIR | {"set": SIR["set"] | {"population": 10_000 * times}}
            return call(epibrief.simulate_model, "sir", **given, days=200, runs=500), "people"
        case ["daily"]:
            model = grouped_model(np.full((16, 16), 0.5) + 4 * np.eye(16), 100_000)
            return call(epibrief.simulate_model, model, method="daily", runs=100 * times), "runs"
        case ["network"]:
            given = {"network": "scale-free", "degree": 6, "beta": 0.3, "initial": 100, "runs": 1}
            return call(
                epibrief.simulate_network, population=100_000 * times, **given
            ), "people, with making the network"
        case ["ode"]:
            return lambda: [
                epibrief.simulate_model("sir", **SIR, days=365 * times).summary for _ in range(100)
            ], "days"
        case ["process"]:
            wavy(32 * times).table.write_csv(path)
            return command("rt", path, "--pathogen", "h1n1", folder=folder), "days"
        case ["brief"]:
            cases = epibrief.read_cases(DATA / "mers_korea_2015_who.csv").table.select(
                "onset", "report"
            )
            pl.concat([cases] * times).write_csv(path)
            return command(
                "report", path, "--pathogen", "mers", folder=folder
            ), "cases, not a first run"


def megabytes(of_children):
    if of_children:
        return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1000


def main(name):
    warnings.simplefilter("ignore", epibrief.EpibriefWarning)
    with tempfile.TemporaryDirectory() as folder:
        workload(name, 1, Path(folder))[0]()
        small = megabytes(apart := name in ("process", "brief"))
        work, what = workload(name, 10, Path(folder))
        seconds = min(timeit.repeat(work, number=1, repeat=2))
    print(f"{small:,.0f} MB | {seconds:.2g} s, {megabytes(apart):,.0f} MB ({what})")


if __name__ == "__main__":
    if sys.argv[2:]:
        big_list(sys.argv[1], int(sys.argv[2]), sys.argv[3])
    else:
        main(sys.argv[1])
