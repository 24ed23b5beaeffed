"""Makes a command of a library function, so that names and defaults stand in one place."""

from __future__ import annotations

import inspect
import re
import sys
from collections.abc import Callable, Collection
from typing import Annotated, Any

import typer

import epibrief
from epibrief.brief.options import ANALYSIS, CASES_FILE, MODEL, READING, RUNNING, SCENARIO, Spec
from epibrief.brief.plans import PLANS, QUESTIONS
from epibrief.core import wording
from epibrief.core.errors import EpibriefError
from epibrief.core.parallel import running_on
from epibrief.core.result import Result, warnings_handled
from epibrief.core.seeds import DEFAULT_SEED, seed_of
from epibrief.data.options import Options
from epibrief.data.read import read_with

_WAITING: dict[str, Callable[[typer.Typer], None]] = {}


def command(function: str, summary: str, *, name: str | None = None, **how: Any) -> None:
    """Offer the library's function of that name. `register` describes `how`."""
    word = name or function
    offer(word, lambda app: register(app, getattr(epibrief, function), summary, name=word, **how))


def offer(word: str, add: Callable[[typer.Typer], None]) -> None:
    _WAITING[word] = add


def application(word: str = "") -> typer.Typer:
    """With only the command named, if it is one, so that it alone is imported."""
    app = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback(invoke_without_command=True)(_about)
    for add in [_WAITING[word]] if word in _WAITING else _WAITING.values():
        add(app)
    return app


def _about(
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Turns an outbreak's case list into decisions. Start with `epibrief demo`."""
    if version:
        print(f"epibrief {epibrief.__version__}")
        raise typer.Exit


def register(
    app: typer.Typer,
    function: Callable[..., Result],
    summary: str,
    *,
    name: str,
    argument: Spec = CASES_FILE,
    reader: Callable[[str, Options], Any] | None = read_with,
    reading: Collection[str] = READING,
    default_output: str | None = None,
    **own: Spec,
) -> None:
    """Register `function`. What it takes by position becomes the command's arguments, of which
    `reader` reads the file with the `reading` options. `own` overrides the shared help."""
    signature = inspect.signature(function).parameters
    positional = [p for p in signature.values() if p.kind is not p.KEYWORD_ONLY]
    # These take a scenario file too, whose entries are their options.
    of_options = name in QUESTIONS and "scenario" not in signature
    if of_options:
        positional = [
            inspect.Parameter("scenario", inspect.Parameter.POSITIONAL_OR_KEYWORD, default=None)
        ]
    parameters = []
    for parameter in positional:
        spec = {"model": MODEL, "scenario": SCENARIO}.get(parameter.name, argument)
        described = typer.Argument(help=spec.help, metavar=spec.metavar, show_default=False)
        parameters.append(parameter.replace(annotation=Annotated[str, described]))
    files = [p.name for p in positional if p.name not in ("model", "scenario") and reader]
    if not files:
        reading = ()
    for key, parameter in signature.items():
        if parameter.kind is parameter.KEYWORD_ONLY and key not in ("output", "columns", *reading):
            parameters.append(
                _option(
                    "seed" if key == "rng" else key,
                    (ANALYSIS | own)[key],
                    parameter.default,
                    None,
                    unset=of_options,
                )
            )
    parameters += [_option(key, (READING | own)[key], None, "Reading the file") for key in reading]
    if "by" in reading or "runs" in signature:
        parameters += [_option(key, spec, None, "Running") for key, spec in RUNNING.items()]
    if name in QUESTIONS or ("model" in signature and not files):
        parameters.append(
            _option("example", Spec(bool, "Print the file, commented, to edit."), None, "Output")
        )
    endings = ".html, " * bool(default_output or name in PLANS) + ".csv, .xlsx, .json, .png or .svg"
    if default_output:
        endings += f". By default {default_output}"
    parameters += [
        _option("output", Spec(str, f"Write to a file: {endings}.", "PATH"), None, "Output"),
        _option("json", Spec(bool, "Print the result as JSON, and nothing else."), None, "Output"),
    ]

    def run(**given: Any) -> None:
        given = {key: value for key, value in given.items() if value is not None}
        if "scenario" in signature:
            given["set"] = _entries(given.get("set", []))
        elif "set" in signature:
            for key in set(given) & {"set", "sweep", "initial"}:
                given[key] = _numbers(given[key], key)
        if given.pop("example", False):
            if "output" in given:
                raise EpibriefError("--example only prints. Save it with: --example > FILE.toml")
            # TOML's own escapes, so that a file saved from any console opens again.
            escaped = re.sub(
                r"[^\0-\x7f]", lambda c: f"\\U{ord(c[0]):08X}", text := _example(name, given)
            )
            return print(text if "utf" in (sys.stdout.encoding or "").lower() else escaped, end="")
        if of_options and (path := given.pop("scenario", None)):
            given = QUESTIONS[name].entries().load(path).options() | given
        as_json = given.pop("json")
        output = given.pop("output", None if as_json else default_output)
        if "seed" in given:
            given["rng"] = seed_of(given.pop("seed"))
        how = {key: given.pop(key) for key in reading if key in given}
        if reader and files and files[0] in given:
            how["columns"] = _roles(how.pop("column", []))
            given[files[0]] = reader(
                given[files[0]], Options(seed=given.get("rng", DEFAULT_SEED), **how)
            )
        with running_on(**{key: given.pop(key, None) for key in RUNNING}):
            return _finish(function, given, output, as_json)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    app.command(name, help=summary)(run)


def _option(
    name: str, spec: Spec, default: Any, panel: str | None, *, unset: bool = False
) -> inspect.Parameter:
    """With `unset` the default is only shown, so that it does not override a scenario file."""
    flag = typer.Option(
        f"--{name.replace('_', '-')}",
        help=spec.help,
        metavar=spec.metavar,
        rich_help_panel=panel,
        parser=spec.parser,
        show_default=str(default) if unset and default is not None else True,
    )
    if spec.kind is bool:
        default = bool(default)
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=None if unset or default == () else default,
        annotation=Annotated[spec.kind, flag],
    )


def _roles(items: list[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for item in items:
        role, equals, header = item.partition("=")
        role = role.strip()
        if not equals:
            raise EpibriefError(
                f"--column takes ROLE=HEADER, not '{item}'. Example: --column onset=PRO"
            )
        if role in found and role != "count":
            raise EpibriefError(f"--column sets '{role}' twice. Keep one.")
        found[role] = f"{found[role]}+{header}" if role in found else header
    return found


def _example(name: str, given: dict[str, Any]) -> str:
    if "model" in given:
        from epibrief.simulate.model import example

        return example(given["model"])
    entries = QUESTIONS[name].entries()
    options = {key: value for key, value in given.items() if key in entries.model_fields}
    return entries.load(
        given.get("scenario"), options if entries.OF_OPTIONS else given["set"]
    ).text()


def _entries(items: list[str]) -> dict[str, Any]:
    from epibrief.data.scenarios import value_of

    found = {}
    for item in items:
        name, equals, text = (part.strip() for part in item.partition("="))
        if not equals:
            raise EpibriefError(f"--set takes NAME=VALUE, not '{item}'. Example: --set r0=2")
        found[name] = value_of(text)
    return found


def _numbers(items: list[str], flag: str) -> dict[str, Any]:
    """NAME=1 and NAME=1,2,3; several may share one option, as in S=99,I=1."""
    found: dict[str, Any] = {}
    for item in (part for text in items for part in re.split(r",(?=[^,]*=)", text)):
        name, _, values = item.partition("=")
        try:
            numbers = [float(value) for value in values.strip("[] ").split(",")]
        except ValueError:
            raise EpibriefError(
                f"--{flag} takes NAME=NUMBER or NAME=NUMBER,NUMBER, not '{item}'."
            ) from None
        found[name.strip()] = numbers if flag == "sweep" or len(numbers) > 1 else numbers[0]
    return found


def _finish(
    function: Callable[..., Result],
    given: dict[str, Any],
    output: str | None,
    as_json: bool,
) -> None:
    token = warnings_handled.set(True)
    try:
        result = function(**given)
    finally:
        warnings_handled.reset(token)
    written = epibrief.save(result, output) if output else None
    print(result.to_json() if as_json else result)
    if (
        "table" in given
        and given["table"] != inspect.signature(function).parameters["table"].default
        and not (output or as_json)
    ):
        print("\nTo get that table, add --output FILE.csv, a picture's name, or --json.")
    if written and not as_json:
        print(wording.printable(f"\nWritten to {written.resolve()}"))
