"""The brief of a case list, or of a planning question, as one self-contained HTML page."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Iterator
from typing import Any

import jinja2
from markupsafe import Markup, escape

from epibrief.brief.plans import PLANS, with_table
from epibrief.brief.plot import draw, heading_of, picture
from epibrief.brief.sections import brief_of
from epibrief.core import wording
from epibrief.core.result import Result, sections_of, shown
from epibrief.data.check import how_read


@functools.cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("epibrief.brief"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["flags"] = _flags
    templates.globals |= {
        "shown": shown,
        "sections": sections_of,
        "day": wording.day,
        "count": wording.count,
    }
    return templates


def _filled(template: str, result: Result, **more: Any) -> str:
    name, brief = result.inputs["analysis"], None
    if name == "report":
        brief = brief_of(result)
        assert brief.sections[0].result is not None
        reading = brief.sections[0].result._extras["cases"]._reading
        notes = {note.text for note in reading.notes}
        more |= {"reading": reading, "how_read": how_read(reading)}
        more["own"] = lambda texts: [text for text in texts if text not in notes]
    svg = functools.partial(_svg, name, itertools.count())
    return _templates().get_template(template).render(result=result, brief=brief, svg=svg, **more)


def render(result: Result) -> str:
    if (name := result.inputs["analysis"]) not in PLANS:
        return _filled("brief.html", result)
    parts = [with_table(result, table) for table in PLANS[name].tables]
    panels = [(heading_of(part), part) for part in parts]
    return _filled("plan.html", result, question=PLANS[name].question, panels=panels)


def fragment(result: Result, *, narrow: bool) -> str:
    """The answer and its figures at one size, for a page that is already open."""
    heading = None if result.inputs["analysis"] == "report" else heading_of(result)
    return _filled("fragment.html", result, heading=heading, narrow=narrow)


def _svg(page: str, numbers: Iterator[int], part: Result, description: str, narrow: bool) -> Markup:
    text = picture(draw(part, titled=False, narrow=narrow), "svg").decode()
    opening, body = text[text.index("<svg") :].split(">", 1)
    box = re.findall(r'viewBox="([^"]*)"', opening)[0]
    # Ids must differ between the figures of one page. Only tags are touched, never text.
    prefix = f"{page}{next(numbers)}-"
    body = re.sub(
        r"<[^>]*>", lambda tag: re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}", tag[0]), body
    )
    body = re.sub(r"<style.*?</style>", "", body, count=1, flags=re.DOTALL)
    start = Markup('<svg class="{}" viewBox="{}" role="img" aria-label="{}">')
    return start.format("narrow" if narrow else "wide", box, description) + Markup(body)


def _flags(text: str) -> Markup:
    """The text, escaped, with command-line options set apart from the prose."""
    return Markup(re.sub(r"(?<!\S)--[a-z][a-z-]*", r"<code>\g<0></code>", str(escape(text))))
