import csv
import datetime as dt
import functools
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
import simulated
from numpy.random import default_rng
from polars.testing import assert_frame_equal
from support import day

import epibrief
from epibrief import EpibriefError, load_result, read_cases, save

NAMES = ["<script>alert(1)</script>", "=1+1", "[bold]", "$x^$", "@SUM(1)", "{=1+1}", "東京"]
COUNTS = [1, 0, 2, 1, 3, 2, 4, 5, 4, 7, 6, 9]


def grouped():
    cases = {"onset": [day(i // 5) for i in range(140)], "region": NAMES * 20}
    return read_cases(cases, by="region")


RESULTS = {
    "check": lambda: epibrief.check({"date": [day(0), day(2)], "cases": [2, 1]}),
    "rt": lambda: epibrief.rt(COUNTS, serial_interval="gamma(mean=3±0.3, sd=1)"),
    "rt by group": lambda: epibrief.rt(grouped(), pathogen="h1n1", method="wallinga-teunis"),
    "quarantine": lambda: epibrief.quarantine(incubation="gamma(mean=5±1, sd=2)"),
    "end": lambda: epibrief.end([day(0), day(3)], pathogen="mers"),
    "pathogens": epibrief.pathogens,
    "ode": lambda: epibrief.simulate_model("vector", days=40),
    "bands": lambda: epibrief.simulate_model("sir", days=40, runs=9, table="bands"),
    "sweep": lambda: epibrief.simulate_model(
        "sir", sweep={"r0": [1, 2], "infectious_days": [2, 3]}
    ),
    "branching": lambda: epibrief.simulate_branching(pathogen="sars", days=30, runs=5),
    "network": lambda: epibrief.simulate_network(population=200, days=40, runs=5),
    "fit": lambda: epibrief.fit_model("sir", COUNTS, set={"population": 500}, initial={"I": 1}),
    "delay": lambda: epibrief.delay(simulated.exposures(default_rng(1), 80)),
    "offspring": lambda: epibrief.offspring(simulated.branching(default_rng(1), 200)),
    "exposure": lambda: epibrief.exposure(
        [day(d) for d in (3, 4, 4, 5, 5, 6, 7, 9)], pathogen="sars"
    ),
    "infections": lambda: epibrief.infections(COUNTS, pathogen="h1n1", project=2),
    "severity": lambda: epibrief.severity(
        simulated.fatalities(default_rng(1), 80), pathogen="mers"
    ),
    "growth": lambda: epibrief.r0_growth(COUNTS, pathogen="h1n1"),
    "final size": lambda: epibrief.r0_final_size(cases=40, population=90),
    "events": lambda: epibrief.r0_events(simulated.sir_history(default_rng(1), 50), population=50),
    "household": lambda: epibrief.r0_household(simulated.households(default_rng(1), 80)),
    **{
        f"tracing {table}": functools.partial(epibrief.tracing, table=table, runs=200, map_size=5)
        for table in ("days", "r", "outbreaks", "chances", "map")
    },
    **{
        f"vaccinate {table}": functools.partial(epibrief.vaccinate, table=table, runs=3, map_size=4)
        for table in ("strategies", "days", "map")
    },
    **{
        f"antivirals {table}": functools.partial(epibrief.antivirals, table=table, runs=0)
        for table in ("strategies", "groups", "weeks", "stocks", "prophylaxis")
    },
    "nowcast": lambda: epibrief.nowcast(COUNTS, reporting_delay="gamma(mean=3, sd=2)"),
    "smooth": lambda: epibrief.rt(COUNTS, pathogen="h1n1", method="smooth"),
    "backtest": lambda: epibrief.forecast(COUNTS * 3, pathogen="h1n1", backtest=True),
    **{
        f"forecast {table}": functools.partial(
            epibrief.forecast, COUNTS, pathogen="h1n1", table=table
        )
        for table in ("days", "paths", "hub")
    },
    "border": epibrief.border,
    "border search": lambda: epibrief.border("contacts", table="search"),
    "end dates": lambda: epibrief.end([day(0), day(3)], pathogen="mers", table="dates"),
    "serology": lambda: epibrief.r0_serology(simulated.serosurvey(default_rng(1), 80)),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_saved_result_opens_whole_and_draws(name, tmp_path):
    result = RESULTS[name]()
    opened = load_result(save(result, tmp_path / "x.json"))
    assert opened.summary == result.summary
    assert opened.to_json() == result.to_json()
    assert_frame_equal(opened.table, result.table, check_dtypes=False)
    for each in (result, opened):
        assert all(axes.has_data() for axes in epibrief.plot(each).axes)
    assert save(result, tmp_path / "x.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("analysis", [epibrief.check, lambda c: epibrief.rt(c, pathogen="h1n1")])
def test_users_text_stays_text_in_files(analysis, tmp_path):
    result = analysis(grouped())
    with save(result, tmp_path / "x.csv").open(encoding="utf-8-sig") as file:
        written = {row["group"] for row in csv.DictReader(file)}
    assert written == {f"'{name}" if name[0] in "=@" else name for name in NAMES}
    book = openpyxl.load_workbook(save(result, tmp_path / "x.xlsx"))
    assert {cell.value for cell in book["table"]["A"][1:]} == set(NAMES)
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert set(NAMES) <= set(
        ElementTree.parse(save(result, tmp_path / "x.svg")).getroot().itertext()
    )
    assert "<script>" not in result._repr_html_()


def test_dates_before_1900_survive_a_workbook(tmp_path):
    result = epibrief.check([dt.date(1861, 11, 1), dt.date(1861, 11, 3)])
    assert read_cases(save(result, tmp_path / "x.xlsx")).table["onset"].to_list() == [
        dt.date(1861, 11, 1),
        dt.date(1861, 11, 3),
    ]


def test_no_input_is_overwritten(write):
    cases, lags = write("incidence\n" + "3\n" * 12), write("lag,p\n1,1\n", "lags.csv")
    result = epibrief.rt(cases, serial_interval=lags)
    for path in (cases, lags, cases.parent / "." / cases.name):
        before = path.read_bytes()
        with pytest.raises(EpibriefError, match="one of the inputs"):
            save(result, path)
        assert path.read_bytes() == before


def test_a_failed_write_leaves_the_old_file(write, monkeypatch):
    old = write("old", "x.csv")

    def half(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", half)
    with pytest.raises(EpibriefError, match="No space left"):
        save(RESULTS["check"](), old)
    assert [path.read_text() for path in old.parent.iterdir()] == ["old"]


def test_warnings_reach_a_script_that_reads_only_numbers():
    with pytest.warns(epibrief.EpibriefWarning, match="mid-epidemic"):
        epibrief.rt([100] * 30, pathogen="h1n1")
