"""Times epibrief beside its peers, on one core, and rewrites the table of docs/performance.md.

Usage: python benchmarks/run.py [WORD...]   (prints only the rows that hold one of the words)
Needs Linux, the dev extra, the reference data, and the peers in docs/performance.md.
"""

import os
import sys

os.environ.update(POLARS_MAX_THREADS="1", OPENBLAS_NUM_THREADS="1")
CORES = sorted(os.sched_getaffinity(0))
os.sched_setaffinity(0, CORES[:1])

import functools
import runpy
import subprocess
import tempfile
import timeit
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
from workloads import SIR, big_list, grouped_model

import epibrief

PROJECT = Path(__file__).parents[1]
DATA = PROJECT.parent / "shared" / "reference" / "data"
ROWS, SCRATCH = [], tempfile.TemporaryDirectory()


def row(name, peer, goal, workload):
    """Register a benchmark, which returns the peer's seconds, epibrief's, and a remark."""
    return lambda function: ROWS.append((name, peer, goal, workload, function))


def best(work, repeat=7):
    return min(timeit.repeat(work, number=1, repeat=repeat))


def process(*command, **options):
    return subprocess.run(
        list(map(str, command)), check=True, capture_output=True, text=True, **options
    ).stdout


def in_r(library, setup, call, answer, times=1):
    """The best seconds for `call`, and the numbers that `answer` makes of its result `x`."""
    script = (
        f"suppressMessages(library({library})); {setup}; "
        f"f <- function() suppressWarnings(suppressMessages({call})); "
        "invisible(capture.output(x <- f())); "
        f"t <- replicate(3, system.time(for (i in 1:{times}) capture.output(x <- f()))[3]); "
        f"cat(min(t) / {times}, {answer})"
    )
    seconds, *numbers = map(float, process("Rscript", "-e", script).split())
    return seconds, numbers


def wavy_counts(folder, days):
    counts = np.random.default_rng(1).poisson(60 + 40 * np.sin(np.arange(days) / 30))
    pl.DataFrame({"day": range(1, days + 1), "I": counts}).write_csv(folder / "counts.csv")
    return epibrief.read_cases(
        folder / "counts.csv"
    ), f"d <- read.csv('{(folder / 'counts.csv').as_posix()}')"


@row("Rt, 1,000 days", "EpiEstim `estimate_R`", 100, "rt")
def _(folder):
    cases, setup = wavy_counts(folder, 1000)
    call = "estimate_R(d$I, 'parametric_si', config=make_config(list(mean_si=4.7, std_si=2.9)))"
    peer, (theirs,) = in_r("EpiEstim", setup, call, "tail(x$R[['Mean(R)']], 1)")

    def ours():
        return epibrief.rt(cases, serial_interval="gamma(mean=4.7, sd=2.9)")

    np.testing.assert_allclose(ours().summary["rt"], theirs, rtol=1e-5)
    return peer, best(ours, 30), ""


@row(
    "Rt with an uncertain serial interval, 100 days, 100 draws",
    "EpiEstim `uncertain_si`",
    30,
    "uncertain",
)
def _(folder):
    cases, setup = wavy_counts(folder, 100)
    config = (
        "mean_si=4.7, std_mean_si=0.5, min_mean_si=2.7, max_mean_si=6.7, std_si=2.9, "
        "std_std_si=0.3, min_std_si=1.7, max_std_si=4.1, n1=100, n2=100"
    )
    call = f"estimate_R(d$I, 'uncertain_si', config=make_config(list({config})))"
    peer, (theirs,) = in_r("EpiEstim", setup, call, "tail(x$R[['Mean(R)']], 1)")

    def ours():
        return epibrief.rt(cases, serial_interval="gamma(mean=4.7±0.5, sd=2.9±0.3)")

    np.testing.assert_allclose(ours().summary["rt"], theirs, rtol=0.01)
    return peer, best(ours), ""


@row("Censored delay fit, 181 cases, one family", "coarseDataTools `dic.fit`", 50, "delay")
def _(folder):
    path = DATA / "lauer_2020_travellers.csv"
    setup = f"d <- as.matrix(read.csv('{path.as_posix()}')[, -1])"
    peer, (theirs,) = in_r("coarseDataTools", setup, "dic.fit(d, dist='L')", "x@ests[1, 1]")
    cases = epibrief.read_cases(path)
    np.testing.assert_allclose(epibrief.delay(cases).summary["meanlog"], theirs, atol=1e-3)
    times = []
    for rows in (1000, 100_000):
        big_list(folder / "big.csv", rows, None)
        many = epibrief.read_cases(folder / "big.csv")
        times.append(best(functools.partial(epibrief.delay, many, kind="report"), 5))
    remark = (
        f"three families: {best(lambda: epibrief.delay(cases)):.2g} s; 1,000 rows of dates: "
        f"{times[0]:.2g} s; 100,000: {times[1]:.2g} s"
    )
    return peer, best(lambda: epibrief.delay(cases, family="lognormal"), 20), remark


@row("Back-calculation, 127 days, no intervals", "surveillance `backprojNP`", 3, "infections")
def _(folder):
    path = DATA / "sars2003_incidence.csv"
    weights = epibrief.Delay("lognormal", meanlog=1.386, sdlog=0.6).weights(
        same_day=False, max_lag=25
    )
    weights /= weights.sum()
    setup = (
        f"s <- sts(matrix(c(rep(0, 20), read.csv('{path.as_posix()}')$incidence))); p <- "
        f"c({', '.join(map(str, weights))})"
    )
    call = "backprojNP(s, p, control=list(k=2, eps=rep(0.005, 2), B=-1, eq3a.method='C'))"
    peer, (theirs,) = in_r("surveillance", setup, call, "max(upperbound(x))", times=10)
    cases = epibrief.read_cases([0] * 20 + pl.read_csv(path)["incidence"].to_list())

    def ours(bootstrap=0):
        return epibrief.infections(cases, incubation=weights, bootstrap=bootstrap)

    np.testing.assert_allclose(ours().table["infections"].max(), theirs, rtol=1e-5)
    return peer, best(ours, 20), f"with 200 resamples: {best(lambda: ours(200)):.2g} s"


def reading(folder, date_format):
    path = folder / "big.csv"
    big_list(path, 10**6, date_format)

    def theirs():
        return (
            pd.read_csv(path, parse_dates=["onset", "report"], date_format=date_format)
            .groupby("onset")
            .size()
        )

    assert epibrief.check(path).table["count"].to_list() == theirs().to_list()
    return best(theirs, 5), best(lambda: epibrief.check(path), 5), ""


for spelling, date_format in (("2020-03-01", "%Y-%m-%d"), ("01/03/2020", "%d/%m/%Y")):
    row(
        f"Read, check and count 1,000,000 rows, dates as {spelling}",
        "pandas `read_csv`, `groupby`",
        3,
        f"reading {date_format}",
    )(functools.partial(reading, date_format=date_format))


@row("Exact SIR, 10,000 people, 500 runs", "rebop", 5, "exact")
def _(folder):
    import gillespy2
    import rebop

    peer = rebop.Gillespie()
    peer.add_reaction(0.48 / 10_000, ["S", "I"], ["I", "I"])
    peer.add_reaction(1 / 3.5, ["I"], ["R"])

    def theirs():
        return [peer.run({"S": 9990, "I": 10}, tmax=200, nb_steps=200, rng=n) for n in range(500)]

    def ours():
        return epibrief.simulate_model("sir", **SIR, days=200, runs=500)

    model = gillespy2.Model()
    model.add_parameter([gillespy2.Parameter(n, v) for n, v in (("b", 0.48e-4), ("g", 1 / 3.5))])
    model.add_species([gillespy2.Species(n, v) for n, v in (("S", 9990), ("I", 10), ("R", 0))])
    model.add_reaction(
        [
            gillespy2.Reaction("catch", {"S": 1, "I": 1}, {"I": 2}, rate="b"),
            gillespy2.Reaction("recover", {"I": 1}, {"R": 1}, rate="g"),
        ]
    )
    model.timespan(np.arange(201.0))
    solver = gillespy2.SSACSolver(model=model)
    second = functools.partial(solver.run, number_of_trajectories=500, seed=1)
    for runs in (theirs(), second()):
        np.testing.assert_allclose(
            ours().summary["final_size"], np.median([run["R"][-1] for run in runs]), rtol=0.01
        )
    peer_time, one = best(theirs, 3), best(ours)
    os.sched_setaffinity(0, CORES[:2])
    two = best(ours)
    os.sched_setaffinity(0, CORES[:1])
    return (
        peer_time,
        one,
        f"on two cores: {peer_time / two:.3g}× (goal 9×); GillesPy2's C++ solver: "
        f"{best(second, 2):.2g} s",
    )


@row("Daily stochastic SEIR, 16 groups, 365 days, 100 runs", "epydemix", 40, "daily")
def _(folder):
    from epydemix import EpiModel
    from epydemix.population import Population

    contacts, size = np.full((16, 16), 0.5) + 4 * np.eye(16), 100_000
    people = Population()
    people.add_population(np.full(16, size))
    people.add_contact_matrix(contacts, "all")
    peer = EpiModel(compartments=list("SEIR"))
    peer.set_population(people)
    # epydemix turns a rate into the chance 1 - exp(-rate); these give epibrief's chances.
    peer.add_transition("S", "E", kind="mediated", params=(0.04, "I"))
    peer.add_transition("E", "I", kind="spontaneous", params=-np.log1p(-1 / 2))
    peer.add_transition("I", "R", kind="spontaneous", params=-np.log1p(-1 / 3.5))
    start = {name: np.full(16, n) for name, n in zip("SEIR", (size - 5, 0, 5, 0), strict=True)}
    theirs = functools.partial(
        peer.run_simulations,
        start_date="2021-01-01",
        end_date="2021-12-31",
        initial_conditions_dict=start,
        Nsim=100,
    )
    model = grouped_model(contacts, size)
    ours = functools.partial(epibrief.simulate_model, model, method="daily", runs=100)
    final = theirs().get_stacked_compartments()["R_total"][:, -1]
    np.testing.assert_allclose(ours().summary["final_size"], np.median(final), rtol=0.005)
    return best(theirs, 1), best(ours), ""


@row("SIR on a scale-free network of 100,000", "EoN `fast_SIR`", 20, "network")
def _(folder):
    import EoN
    import networkx

    graph = networkx.barabasi_albert_graph(100_000, 3, seed=1)
    edges = np.array(graph.edges)
    theirs = functools.partial(EoN.fast_SIR, graph, 0.3, 1 / 3.5, initial_infecteds=range(500, 600))
    ours = functools.partial(
        epibrief.simulate_network, network=edges, beta=0.3, initial=100, runs=1
    )
    np.testing.assert_allclose(ours().summary["final_size"], theirs()[3][-1], rtol=0.02)
    return best(theirs, 2), best(ours), ""


@row("SIR ODE, 365 days, 100 solves", "deSolve `ode`", 1, "ode")
def _(folder):
    setup = (
        "g <- function(t, y, p) { i <- 0.48 * y[1] * y[2] / 1e4; r <- y[2] / 3.5; list(c(-i, i - "
        "r, r)) }"
    )
    peer, (theirs,) = in_r(
        "deSolve", setup, "ode(c(9990, 10, 0), 0:365, g, NULL)", "x[366, 4]", times=100
    )
    ours = functools.partial(epibrief.simulate_model, "sir", **SIR)
    np.testing.assert_allclose(ours().summary["final_size"], theirs, rtol=1e-5)
    first = os.environ | {"NUMBA_CACHE_DIR": str(folder)}
    command = [sys.executable, "-m", "epibrief", "simulate", "sir", "--method", "exact"]
    cold, warm = (best(lambda: process(*command, env=first), 1) for _ in range(2))
    return (
        100 * peer,
        best(lambda: [ours() for _ in range(100)], 3),
        f"`simulate sir --method exact` as a process: {cold:.2g} s at first, with compiling; then "
        f"{warm:.2g} s",
    )


def r_loading():
    return best(lambda: process("Rscript", "-e", "library(EpiEstim)"), 3)


@functools.cache
def installed():
    """The command, freshly installed."""
    folder = Path(SCRATCH.name)
    process(sys.executable, "-m", "venv", folder)
    process(folder / "bin" / "pip", "install", PROJECT)
    return folder / "bin" / "epibrief"


@row("The whole brief for 185 cases, first run after install", "R loading EpiEstim", 0.33, "brief")
def _(folder):
    command = [installed(), "report", DATA / "mers_korea_2015_who.csv", "--pathogen", "mers"]
    no_font_cache = os.environ | {"MPLCONFIGDIR": str(folder)}
    return r_loading(), best(lambda: process(*command, cwd=folder, env=no_font_cache), 1), ""


@row("`epibrief rt` as a whole process", "R loading EpiEstim", 2, "process")
def _(folder):
    command = [installed(), "rt", DATA / "flu2009_incidence.csv", "--pathogen", "h1n1"]
    return r_loading(), best(lambda: process(*command), 5), ""


def main(*words):
    warnings.simplefilter("ignore", epibrief.EpibriefWarning)
    lines = [
        "| Work | Peer | Peer took | epibrief took | Ratio | Goal | Peak memory | At ten times "
        "the size | Also |",
        "|---" * 9 + "|",
    ]
    for name, peer, goal, workload, function in ROWS:
        if any(word in name for word in words or [""]):
            with tempfile.TemporaryDirectory() as folder:
                theirs, ours, remark = function(Path(folder))
            scaled = process(
                sys.executable, Path(__file__).with_name("workloads.py"), workload
            ).strip()
            lines.append(
                f"| {name} | {peer} | {theirs:.3g} s | {ours:.2g} s | {theirs / ours:.3g}× | "
                f"{goal}× | {scaled} | {remark} |"
            )
            print(lines[-1], flush=True)
    if not words:
        put = runpy.run_path(PROJECT / "validation" / "run.py")["put"]
        put(PROJECT / "docs" / "performance.md", "peers", "\n".join(lines))
        put(
            PROJECT / "docs" / "performance.md",
            "own",
            process(
                sys.executable,
                Path(__file__).with_name("no_peer.py"),
                preexec_fn=lambda: os.sched_setaffinity(0, CORES),
            ),
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
