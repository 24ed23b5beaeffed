"""Fills in the two reference pages for MkDocs."""

import typer

import epibrief
from epibrief.cli import application


def commands(group, words):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, [*words, name])
            continue
        yield f"\n## `{' '.join([*words, name])}`\n\n{command.help}\n"
        yield "| Option | Default | Meaning |\n|---|---|---|"
        for option in command.params:
            flag = option.opts[0] if option.opts[0].startswith("-") else option.metavar
            shown = option.show_default if isinstance(option.show_default, str) else option.default
            default = "" if shown is None or shown is False else shown
            yield f"| `{flag}` | {default} | {option.help or ''} |"


def on_page_markdown(markdown, page, **_):
    if page.file.name == "commands":
        return markdown + "\n".join(commands(typer.main.get_command(application()), []))
    if page.file.name == "api":
        return markdown + "".join(f"\n::: epibrief.{name}\n" for name in epibrief.__all__)
    return markdown
