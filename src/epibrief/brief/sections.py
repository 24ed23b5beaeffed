"""The sections of the brief: each runs its analysis, and again to show what would change it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from epibrief.brief.choose import THIS_FILE
from epibrief.core import wording
from epibrief.core.errors import BadOption, EpibriefError
from epibrief.core.pathogen import Parameter, Pathogen
from epibrief.core.result import Result
from epibrief.data.cases import Cases
from epibrief.data.parameters import YOUR_OPTION, Parameters
from epibrief.decide.end import end
from epibrief.decide.end_text import IN_FULL_COURSE
from epibrief.decide.quarantine import quarantine
from epibrief.decide.tracing_setup import settle
from epibrief.decide.tracing_threshold import rate_needed, threshold
from epibrief.estimate.forecast import forecast
from epibrief.estimate.nowcast import nowcast
from epibrief.estimate.rt import rt
from epibrief.estimate.rt_text import FEW_CASES
from epibrief.estimate.severity import severity

_LONGER_WINDOWS = (14, 21, 28)
_FROM_LINKS = " Or let the file show it, with a column 'infector' or a file of links."
_UNLOCKS = {
    "incubation": " Or let the file show it, with columns 'exposure_start' and 'exposure_end'.",
    "serial_interval": _FROM_LINKS,
    "generation_time": _FROM_LINKS,
    "offspring": _FROM_LINKS,
    "onset_to_death": " Or let the file show it, with twenty or more dates in a column 'death'.",
}
_LEARNT = {
    "incubation": (
        "How long from infection to illness?",
        "Narrower windows of exposure would sharpen it, and with it the length of quarantine.",
    ),
    "serial_interval": (
        "How long from one case to the next?",
        "Links between cases close in time are easier to find, and faster isolation shortens it.",
    ),
    "offspring": (
        "Is there superspreading?",
        "Tracing the cases whose infector is missing, above all the early ones.",
    ),
}


@dataclass(frozen=True)
class Section:
    key: str
    question: str
    headline: str  # a word or two, for the first screen
    answer: str
    result: Result | None = None
    changes: list[str] = field(default_factory=list)
    by_group: Result | None = None
    refused: bool = False  # the data or the parameters allow no answer


@dataclass(frozen=True)
class Brief:
    title: str
    sections: list[Section]
    parameters: list[dict[str, Any]]
    faults: list[str]
    simulated: bool = False


def brief_of(result: Result) -> Brief:
    if "brief" not in result._extras:
        raise EpibriefError(
            "Only a report just run makes a page or its figures. Run `report` again."
        )
    brief: Brief = result._extras["brief"]
    return brief


@dataclass(frozen=True)
class Job:
    """What every section works from. `options` holds the user's choices for each analysis."""

    cases: Cases
    pathogen: Pathogen
    options: Mapping[str, Mapping[str, Any]]
    seed: int
    found: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # earlier summaries

    @property
    def pooled(self) -> Cases:
        return replace(self.cases, _groups={})

    def run(
        self, analysis: Callable[..., Result], *, by_group: bool = False, **changes: Any
    ) -> Result:
        chosen = {"pathogen": self.pathogen, **self.options[analysis.__name__], **changes}
        if analysis is quarantine:
            return analysis(**chosen)
        return analysis(self.cases if by_group else self.pooled, rng=self.seed, **chosen)

    def attempt(self, analysis: Callable[..., Result], **changes: Any) -> Result | None:
        """A variation, which the brief can do without."""
        try:
            return self.run(analysis, **changes)
        except EpibriefError:
            return None

    def groups(self, analysis: Callable[..., Result], **changes: Any) -> Result | None:
        return self.attempt(analysis, by_group=True, **changes) if self.cases._groups else None


def guarded(key: str, question: str, build: Callable[[Section], Section]) -> Section:
    """The section, or why there is none: one that fails never loses the rest."""
    blank = Section(key, question, "No answer", "")
    try:
        return build(blank)
    except BadOption:
        raise
    except EpibriefError as error:
        answer = str(error) + _UNLOCKS.get(error.missing or "", "")
        return replace(blank, answer=answer, refused=True)
    except Exception as error:
        fault = f"This part failed through a fault in epibrief ({type(error).__name__})."
        return replace(blank, answer=f"{fault} Please report it; the other answers stand.")


def growth(job: Job, section: Section) -> Section:
    changes: list[str] = []
    how: dict[str, Any] = {"method": "smooth", **job.options["nowcast"]}
    given = job.options["rt"]
    result = job.run(rt, **how) if given.get("method") == "smooth" else None
    if not {"method", "window", "prior_mean", "prior_sd"} & set(given):
        result = job.attempt(rt, **how)
        recent = result.table.filter("reliable", date=result.summary["date"]) if result else None
        if recent is None or recent["cases"].sum() < FEW_CASES:
            result = None
    if result is None:
        result, changes = _in_windows(job)
        how = {"window": result.inputs["settings"]["window"]}
    changes += [
        "Wider testing or case finding would look like growth, and narrower like decline.",
        "One superspreading event can reverse the trend, and would show only a serial interval "
        "later.",
    ]
    trend = result.summary["trend"]
    headline = {"too few cases": "Too few to tell", "quiet": "Quiet"}.get(trend, trend.capitalize())
    return replace(
        section,
        headline=headline,
        answer=result.summary["answer"],
        result=result,
        changes=changes,
        by_group=job.groups(rt, **how),
    )


def _in_windows(job: Job) -> tuple[Result, list[str]]:
    result = job.run(rt)
    # A longer window could hide a flare-up, so it is tried only where the last week hints at none.
    if (
        "window" not in job.options["rt"]
        and result.summary["trend"] == "too few cases"
        and result.summary["p_growing"] < 0.75
    ):
        for window in _LONGER_WINDOWS:
            longer = job.attempt(rt, window=window)
            if longer and longer.summary["trend"] != "too few cases":
                return longer, [
                    f"The last week alone has too few cases to tell: {_rt_value(result)}."
                ]
    window = result.inputs["settings"]["window"]
    if longer := job.attempt(rt, window=2 * window):
        return result, [
            f"Over {2 * window} days in place of {window}, the estimate is {_rt_value(longer)}."
        ]
    return result, []


def the_present(job: Job, section: Section) -> Section:
    result = job.run(nowcast)
    changes = ["A holiday or a backlog would hide more cases; a push to clear one, fewer."]
    return replace(section, answer=result.summary["answer"], result=result, changes=changes)


def next_weeks(job: Job, section: Section) -> Section:
    result = job.run(forecast)
    changes = ["One superspreading event, or a change in testing, could take it outside its range."]
    if result.summary["cases_ahead"] >= 10 and (cut := job.attempt(forecast, r_factor=0.7)):
        changes.insert(0, cut.summary["answer"])
    return replace(section, answer=result.summary["answer"], result=result, changes=changes)


def _rt_value(result: Result) -> str:
    return wording.estimate(result.summary, "rt")


def quarantine_length(job: Job, section: Section) -> Section:
    result = job.run(quarantine)
    summary = result.summary
    measure, changes = summary["measure"], []
    other_target = 0.99 if summary["target"] < 0.99 else 0.95
    if other := job.attempt(quarantine, target=other_target, measure=measure):
        changes.append(
            f"A target of {other_target:.0%} would take "
            f"{wording.count(other.summary['whole_days'], 'day')}."
        )
    for name in ("symptomatic", "transmission", "outbreak"):
        if name != measure and (other := job.attempt(quarantine, measure=name)):
            changes.append(
                "With another aim: "
                f"{other.summary['answer'].splitlines()[0].split('. ')[0].rstrip('.').lower()}."
            )
    changes.append(
        "Count the days from the last exposure. Where that day is known and past, less remains to "
        "serve."
    )
    headline = wording.count(summary["whole_days"], "day")
    if measure == "extinction" and summary["r0"] <= 1:
        headline = "No answer"
    return replace(
        section,
        headline=headline,
        answer=summary["answer"].splitlines()[0],
        result=result,
        changes=changes,
    )


def end_date(job: Job, section: Section) -> Section:
    result = job.run(end)
    summary = result.summary
    changes = [
        "Any new case starts the wait again.",
        *result._extras["sections"]["Other dates"][1:],
    ]
    if "reporting_delay" in job.pathogen.parameters and (
        prompt := job.attempt(end, reporting_delay="fixed(days=0)")
    ):
        changes.append(
            "If every case were reported on its day of onset, the date would be "
            f"{wording.day(prompt.summary['end_date'])}."
        )
    offspring = result.inputs["parameters"]["offspring"]["value"]
    if doubled := job.attempt(end, offspring=f"negbin(R={2 * offspring.R}, k={offspring.k})"):
        changes.append(
            "If each case infected twice as many, it would be "
            f"{wording.day(doubled.summary['end_date'])}."
        )
    if summary["over"]:
        headline = "Over"
    else:
        soonest = wording.day(summary["end_date"], year=False)
        headline = (
            "Still going on"
            if summary["p_more_cases"] > IN_FULL_COURSE
            else f"Not before {soonest}"
        )
    return replace(
        section,
        headline=headline,
        answer=summary["answer"],
        result=result,
        changes=changes,
        by_group=job.groups(end),
    )


def tracing_needed(job: Job, section: Section) -> Section:
    now = job.found.get("rt", {})

    def answer(traceable: float = 1.0, **response: float) -> Result:
        found = job.pathogen.parameters.get("offspring")
        # The user's or the file's R comes before the preset's R0.
        own = found if found and found.source in (YOUR_OPTION, THIS_FILE) else None
        parameters = Parameters(job.pathogen, offspring=own)
        if "growing" in now.get("trend", "") and now["rt"] > settle(parameters).r0:
            note = "The outbreak's latest Rt, which is above the R that was on offer."
            latest = Parameter(now["rt"], THIS_FILE, note, assumed=True)
            parameters = Parameters(job.pathogen, r0=latest)
        disease = settle(parameters, traceable=traceable)
        return threshold(disease, parameters, **job.options["tracing"], **response)

    result = answer()
    variations = {
        "If a third of contacts could never be named": answer(traceable=2 / 3),
        "If found contacts were only watched for symptoms": answer(quarantine_effect=0),
    }
    changes = [
        f"{change}, {rate_needed(other.summary['least_capture'])}."
        for change, other in variations.items()
        if result.summary["least_capture"] and other.summary["answer"] != result.summary["answer"]
    ]
    changes.append(
        "A late start or too few tracers would let more cases through. `epibrief tracing` shows "
        "how many."
    )
    return replace(section, answer=result.summary["answer"], result=result, changes=changes)


def fatality(job: Job, section: Section) -> Section:
    result = job.run(severity)
    changes = [
        "Finding milder cases would lower it; deaths that have not been recorded would raise it."
    ]
    return replace(
        section,
        answer=result.summary["answer"],
        result=result,
        changes=changes,
        by_group=job.groups(severity),
    )


def learnt(fits: Mapping[str, Result]) -> list[Section]:
    """What the file itself shows of the pathogen."""
    return [
        Section(name, question, "", fits[name].summary["answer"], fits[name], [change])
        for name, (question, change) in _LEARNT.items()
        if name in fits
    ]
