"""A pathogen's parameters, each with its source: a bundled preset or the user's TOML file."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any

from epibrief.core import checks
from epibrief.core.delay import Delay
from epibrief.core.distribution import Distribution
from epibrief.core.errors import EpibriefError, did_you_mean
from epibrief.core.offspring import Offspring

FORMAT_VERSION = 1

# Each quantity's name in a sentence, and its kind.
QUANTITIES: dict[str, tuple[str, str]] = {
    "incubation": ("incubation period", "delay"),
    "serial_interval": ("serial interval", "delay"),
    "generation_time": ("generation time", "delay"),
    "infectious_until": ("time to loss of infectiousness", "delay"),
    "latent_period": ("latent period", "delay"),
    "infectious_period": ("infectious period", "delay"),
    "onset_to_death": ("time from onset to death", "delay"),
    "reporting_delay": ("reporting delay", "delay"),
    "isolation_delay": ("time from onset to isolation", "delay"),
    "tracing_delay": ("time from report to tracing", "delay"),
    "offspring": ("offspring distribution", "offspring"),
    "r0": ("basic reproduction number", "number"),
    "r_symptomatic": ("R with symptoms", "number"),
    "r_asymptomatic": ("R without symptoms", "number"),
    "symptomatic": ("share who get symptoms", "share"),
    "presymptomatic": ("share of transmission before symptoms", "share"),
    "prodrome": ("prodrome", "delay"),
    "case_fatality": ("case fatality", "share"),
}
_FIELDS = ("value", "source", "note", "assumed")
_ALIASES = {
    "covid": "covid-19",
    "covid19": "covid-19",
    "omicron": "covid-19-omicron",
    "h1n1": "h1n1-2009",
    "plague": "pneumonic-plague",
}


@dataclass(frozen=True)
class Parameter:
    """A value and where it came from. `assumed` marks one that its source does not fully give."""

    value: Any
    source: str
    note: str = ""
    assumed: bool = False
    warnings: tuple[str, ...] = ()
    path: str | None = None

    def plain(self) -> str:
        """The value in words."""
        value = self.value
        if isinstance(value, Delay):
            low, high = value.quantile([0.025, 0.975])
            usual = f"{low:.0f} to {high:.0f}" if high >= 6 else f"{low:.1f} to {high:.1f}"
            return f"{value.mean:.1f} days on average, mostly {usual}"
        if isinstance(value, Offspring):
            spread = f", with superspreading (k {value.k:.2g})" if value.k < 1 else ""
            return f"each case infects {value.R:.3g} others on average{spread}"
        return self.describe()

    def describe(self) -> str:
        """The value, short enough for a table."""
        value = self.value
        if isinstance(value, Delay) and value.family == "daily":
            return f"daily table, mean {value.mean:.3g}, sd {value.sd:.3g}"
        if isinstance(value, Delay) and not {"mean", "days"} & set(value.parameters):
            return f"{value._text(4)}, mean {value.mean:.3g}"
        return value._text(4) if isinstance(value, Distribution) else f"{value:.4g}"


@dataclass(frozen=True)
class Pathogen:
    """Default parameters for the analyses. Get one with `Pathogen.load`."""

    name: str
    title: str
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    path: str | None = None

    @classmethod
    def load(cls, name: str | os.PathLike[str]) -> Pathogen:
        """A preset by name, or a TOML file by path."""
        text = os.fspath(name)
        key = "-".join(text.lower().replace("_", " ").split())
        key = _ALIASES.get(key, key)
        if key in preset_names():
            return _parse(key, (_presets() / f"{key}.toml").read_text(encoding="utf-8"))
        if not text.lower().endswith(".toml"):
            raise EpibriefError(
                f"There is no pathogen '{text}'.{did_you_mean(key, preset_names())} Choose from: "
                f"{', '.join(preset_names())}; or give the path of your own .toml file."
            )
        content = read_toml_text(text, "pathogen")
        try:
            return replace(_parse(Path(text).stem, content), path=text)
        except (EpibriefError, tomllib.TOMLDecodeError) as error:
            raise EpibriefError(f"In the pathogen file '{text}': {error}") from None


def toml_text(raw: bytes, errors: str = "strict") -> str:
    return raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors)


def read_toml_text(path: str, kind: str) -> str:
    try:
        return toml_text(Path(path).read_bytes())
    except OSError as error:
        raise EpibriefError(
            f"Cannot open the {kind} file '{path}': {error.strerror}. Check the path."
        ) from None
    except UnicodeError:
        raise EpibriefError(f"'{path}' is not UTF-8 text. Save it as UTF-8.") from None


def preset_names() -> list[str]:
    return sorted(item.name.removesuffix(".toml") for item in _presets().iterdir())


def checked_number(name: str, value: object) -> float:
    if QUANTITIES[name][1] == "share":
        return checks.share(name, value, example=0.8)
    return checks.positive(name, value, example=2, zero=True)


def _presets() -> Traversable:
    return resources.files("epibrief.core") / "presets"


def _parse(name: str, text: str) -> Pathogen:
    entries = tomllib.loads(text)
    version = entries.pop("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise EpibriefError(
            f"format_version is {version!r}, and this epibrief reads {FORMAT_VERSION}. "
            "Upgrade epibrief."
        )
    title = str(entries.pop("title", name))
    return Pathogen(name, title, {key: _parameter(key, e, name) for key, e in entries.items()})


def _parameter(key: str, entry: Any, file: str) -> Parameter:
    fields = dict(entry) if isinstance(entry, dict) else {"value": entry}
    for word, known in [(key, QUANTITIES), *((f, _FIELDS) for f in fields)]:
        if word not in known:
            raise EpibriefError(
                f"'{word}' is not a known entry.{did_you_mean(word, known)} "
                f"Choose from: {', '.join(known)}."
            )
    if "value" not in fields:
        raise EpibriefError(f"[{key}] has no value. Add a line such as value = ...")
    kind, value = QUANTITIES[key][1], fields["value"]
    try:
        if kind in ("delay", "offspring"):
            value = (Delay if kind == "delay" else Offspring).parse(str(value))
        else:
            value = checked_number(key, value)
    except EpibriefError as error:
        raise EpibriefError(f"entry '{key}': {error}") from None
    source = str(fields.get("source", f"{file}.toml"))
    return Parameter(value, source, str(fields.get("note", "")), bool(fields.get("assumed")))
