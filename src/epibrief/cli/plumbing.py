"""Makes a command of a library function, so that names and defaults stand in one place."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Collection
from typing import Annotated, Any

import typer

import epibrief
from epibrief.cli.options import ANALYSIS, CASES_FILE, READING, Spec
from epibrief.core import wording
from epibrief.core.errors import EpibriefError
from epibrief.core.result import Result, warnings_handled
from epibrief.core.seeds import DEFAULT_SEED, seed_of
from epibrief.data.options import Options
from epibrief.data.read import read_with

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
    argument: Spec = CASES_FILE,
    reader: Callable[[str, Options], Any] | None = read_with,
    reading: Collection[str] = READING,
    default_output: str | None = None,
    **own: Spec,
) -> None:
    """Register `function`. Its first argument, if not a keyword, becomes the command's argument,
    which `reader` reads with the `reading` options. `own` overrides the shared help."""
    signature = inspect.signature(function).parameters
    first = next(iter(signature.values()))
    parameters = []
    if first.kind is not first.KEYWORD_ONLY:
        described = typer.Argument(help=argument.help, metavar=argument.metavar, show_default=False)
        parameters.append(first.replace(name="source", annotation=Annotated[str, described]))
    if not (parameters and reader):
        reading = ()
    for key, parameter in signature.items():
        if parameter.kind is parameter.KEYWORD_ONLY and key not in ("output", "columns", *reading):
            parameters.append(
                _option(
                    "seed" if key == "rng" else key, (ANALYSIS | own)[key], parameter.default, None
                )
            )
    parameters += [_option(key, (READING | own)[key], None, "Reading the file") for key in reading]
    endings = ".csv, .xlsx, .json, .png or .svg"
    if default_output:
        endings = f".html, {endings}. By default {default_output}"
    parameters += [
        _option("output", Spec(str, f"Write to a file: {endings}.", "PATH"), None, "Output"),
        _option("json", Spec(bool, "Print the result as JSON, and nothing else."), None, "Output"),
    ]

    def run(**given: Any) -> None:
        given = {key: value for key, value in given.items() if value is not None}
        as_json = given.pop("json")
        output = given.pop("output", None if as_json else default_output)
        if "seed" in given:
            given["rng"] = seed_of(given.pop("seed"))
        how = {key: given.pop(key) for key in reading if key in given}
        source = [given.pop("source")] if "source" in given else []
        if reader and source:
            how["columns"] = _roles(how.pop("column", []))
            source = [reader(source[0], Options(seed=given.get("rng", DEFAULT_SEED), **how))]
        _finish(function, source, given, output, as_json)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    under.command(name or function.__name__, help=summary)(run)


def _option(name: str, spec: Spec, default: Any, panel: str | None) -> inspect.Parameter:
    flag = typer.Option(
        f"--{name.replace('_', '-')}",
        help=spec.help,
        metavar=spec.metavar,
        rich_help_panel=panel,
        parser=spec.parser,
    )
    if spec.kind is bool:
        default = bool(default)
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=None if default == () else default,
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


def _finish(
    function: Callable[..., Result],
    source: list[Any],
    given: dict[str, Any],
    output: str | None,
    as_json: bool,
) -> None:
    token = warnings_handled.set(True)
    try:
        result = function(*source, **given)
    finally:
        warnings_handled.reset(token)
    written = epibrief.save(result, output) if output else None
    print(result.to_json() if as_json else result)
    if written and not as_json:
        print(wording.printable(f"\nWritten to {written.resolve()}"))
