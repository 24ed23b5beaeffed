"""The command line: a thin door onto the library."""

from __future__ import annotations

import io
import sys
from collections.abc import Sequence

import typer

from epibrief.cli import commands as commands  # importing it registers them
from epibrief.cli.plumbing import application
from epibrief.core.errors import EpibriefError, on_command_line
from epibrief.core.wording import printable


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # not every console is UTF-8
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    # These two have options of their own, where any other word after `simulate` is a model.
    if arguments[:2] in (["simulate", "branching"], ["simulate", "network"]):
        arguments[:2] = [" ".join(arguments[:2])]
    token = on_command_line.set(True)
    try:
        app = application(arguments[0] if arguments else "")
        sys.exit(app(arguments or ["--help"], prog_name="epibrief", standalone_mode=False) or 0)
    except EpibriefError as error:
        message = str(error)
    except typer.TyperException as error:
        message = f"{error.format_message()} See --help."
    except MemoryError:
        message = "There is not enough memory for this input. Sum it to daily counts, or split it."
    finally:
        on_command_line.reset(token)
    print(f"Error: {printable(message)}", file=sys.stderr)
    sys.exit(2)
