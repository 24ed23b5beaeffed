"""Makes a command of a library function, so that names and defaults stand in one place."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer

import epibrief
from epibrief.cli.options import ANALYSIS, READING, Spec
from epibrief.core import wording
from epibrief.core.errors import EpibriefError

if TYPE_CHECKING:
    from epibrief.core.result import Result

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


@app.callback(invoke_without_command=True)
def _about(
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Turns an outbreak's case list into decisions. Start with `epibrief demo`."""
    if version:
        print(f"epibrief {epibrief.__version__}")
        raise typer.Exit


def command(
    function: Callable[..., Result],
    summary: str,
    *,
    name: str | None = None,
    under: typer.Typer = app,
    argument: Spec | None = None,
    default_output: str | None = None,
    **own: Spec,
) -> None:
    """Register `function`. Its first argument, if not a keyword, becomes the command's argument."""
    signature = inspect.signature(function).parameters
    first = next(p for p in signature.values())
    reads_cases = first.name == "cases"
    specs = ANALYSIS | own
    parameters = []
    if first.kind is not first.KEYWORD_ONLY:
        spec = argument or Spec(str, "The case list or counts; - for standard input.", "FILE")
        described = Annotated[
            str, typer.Argument(help=spec.help, metavar=spec.metavar, show_default=False)
        ]
        parameters.append(first.replace(name="source", annotation=described))
    for key, parameter in signature.items():
        if parameter.kind is parameter.KEYWORD_ONLY and key not in ("rng", "output"):
            parameters.append(_option(key, specs[key], parameter.default, None))
    if "rng" in signature:
        parameters.append(
            _option(
                "seed", Spec(int, "The seed of anything random."), signature["rng"].default, None
            )
        )
    if reads_cases:
        parameters += [
            _option(key, spec, None, "Reading the file")
            for key, spec in READING.items()
            if key not in signature
        ]
    endings = ".html, " * bool(default_output) + ".csv, .xlsx, .json, .png or .svg"
    parameters += [
        _option(
            "output",
            Spec(
                str,
                f"Write to a file: {endings}."
                + f" By default {default_output}." * bool(default_output),
                "PATH",
            ),
            None,
            "Output",
        ),
        _option("json", Spec(bool, "Print the result as JSON, and nothing else."), None, "Output"),
    ]

    def run(**given: Any) -> None:
        given = {key: value for key, value in given.items() if value is not None}
        as_json = given.pop("json")
        output = given.pop("output", None if as_json else default_output)
        if "seed" in given:
            given["rng"] = given.pop("seed")
        source = [given.pop("source")] if "source" in given else []
        if reads_cases and source:
            reading = {
                key: given.pop(key) for key in READING if key in given and key not in signature
            }
            reading["columns"] = pairs(reading.pop("column", []), "--column", "onset=PRO")
            source = [epibrief.read_cases(source[0], rng=given.get("rng", 1), **reading)]
        elif "column" in given:
            given["columns"] = pairs(given.pop("column"), "--column", "count=offspring")
        _finish(function, source, given, output, as_json)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    under.command(name or function.__name__, help=summary)(run)


def _option(name: str, spec: Spec, default: Any, panel: str | None) -> inspect.Parameter:
    flag = typer.Option(
        f"--{name.replace('_', '-')}", help=spec.help, metavar=spec.metavar, rich_help_panel=panel
    )
    if spec.kind is bool:
        default = bool(default)
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=None if default == () else default,
        annotation=Annotated[spec.kind, flag],
    )


def pairs(items: list[str], flag: str, example: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for item in items:
        key, equals, value = item.partition("=")
        key = key.strip()
        if not equals:
            raise EpibriefError(f"{flag} takes NAME=VALUE, not '{item}'. Example: {flag} {example}")
        if key in found and key != "count":
            raise EpibriefError(f"{flag} sets '{key}' twice. Keep one.")
        found[key] = f"{found[key]}+{value}" if key in found else value
    return found


def _finish(
    function: Callable[..., Result],
    source: list[Any],
    given: dict[str, Any],
    output: str | None,
    as_json: bool,
) -> None:
    from epibrief.core.result import warnings_handled

    token = warnings_handled.set(True)
    try:
        result = function(*source, **given)
    finally:
        warnings_handled.reset(token)
    written = epibrief.save(result, output) if output else None
    print(result.to_json() if as_json else result)
    if written and not as_json:
        print(wording.printable(f"\nWritten to {written.resolve()}"))
