"""The brief of a case list, or of a planning question, as one self-contained HTML page."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Iterator

import jinja2
from markupsafe import Markup, escape

from epibrief.brief.plans import PLANS, with_table
from epibrief.brief.plot import draw, heading_of, picture
from epibrief.brief.sections import brief_of
from epibrief.core import wording
from epibrief.core.result import Result, shown
from epibrief.data.check import how_read


def render(result: Result) -> str:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("epibrief.brief"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["flags"] = _flags
    shared = {"result": result, "shown": shown, "svg": functools.partial(_svg, itertools.count())}
    if (name := result.inputs["analysis"]) in PLANS:
        parts = [with_table(result, table) for table in PLANS[name].tables]
        return templates.get_template("plan.html").render(
            question=PLANS[name].question,
            panels=[(heading_of(part), part) for part in parts],
            **shared,
        )
    brief = brief_of(result)
    assert brief.sections[0].result is not None
    reading = brief.sections[0].result._extras["cases"]._reading
    notes = {note.text for note in reading.notes}
    return templates.get_template("brief.html").render(
        brief=brief,
        reading=reading,
        how_read=how_read(reading),
        own=lambda texts: [text for text in texts if text not in notes],
        day=wording.day,
        count=wording.count,
        **shared,
    )


def _svg(numbers: Iterator[int], part: Result, description: str, narrow: bool) -> Markup:
    text = picture(draw(part, titled=False, narrow=narrow), "svg").decode()
    opening, body = text[text.index("<svg") :].split(">", 1)
    box = re.findall(r'viewBox="([^"]*)"', opening)[0]
    # Ids must differ between the figures of one page. Only tags are touched, never text.
    prefix = f"f{next(numbers)}-"
    body = re.sub(
        r"<[^>]*>", lambda tag: re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}", tag[0]), body
    )
    body = re.sub(r"<style.*?</style>", "", body, count=1, flags=re.DOTALL)
    start = Markup('<svg class="{}" viewBox="{}" role="img" aria-label="{}">')
    return start.format("narrow" if narrow else "wide", box, description) + Markup(body)


def _flags(text: str) -> Markup:
    """The text, escaped, with command-line options set apart from the prose."""
    return Markup(re.sub(r"(?<!\S)--[a-z][a-z-]*", r"<code>\g<0></code>", str(escape(text))))
