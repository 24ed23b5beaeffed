"""The presets and their sources, as a result."""

from __future__ import annotations

import polars as pl

from epibrief.core.pathogen import Pathogen, preset_names
from epibrief.core.result import Result, make_result
from epibrief.data.parameters import PathogenLike, describe

_SCHEMA = {
    "pathogen": str,
    "quantity": str,
    "value": str,
    "source": str,
    "note": str,
    "assumed": bool,
}


def pathogens(name: PathogenLike | None = None) -> Result:
    """The bundled presets, or one pathogen, with the source of every value."""
    chosen = [
        item if isinstance(item, Pathogen) else Pathogen.load(item)
        for item in (preset_names() if name is None else [name])
    ]
    rows = [
        (pathogen.name, quantity, str(p.value), p.source, p.note, p.assumed)
        for pathogen in chosen
        for quantity, p in pathogen.parameters.items()
    ]
    if name is None:
        answer = f"There are {len(chosen)} presets. Give one's name to see its values and sources."
        lines = [f"{p.name}: {p.title}" for p in chosen]
    else:
        answer = f"{chosen[0].title}, as the pathogen '{chosen[0].name}'."
        lines = [
            f"{d['label']}: {d['text']}{' (assumed)' * d['assumed']}. {d['note']} Source: "
            f"{d['source']}"
            for d in (describe(*item) for item in chosen[0].parameters.items())
        ]
    return make_result(
        "pathogens",
        answer=answer,
        summary={"pathogens": len(chosen), "values": len(rows)},
        table=pl.DataFrame(rows, schema=_SCHEMA, orient="row"),
        inputs={"pathogen": None if name is None else chosen[0].name},
        assumptions=[
            "The presets were compiled from parameter databases and abstracts, and not checked "
            "against the full papers. They describe past outbreaks, and yours may differ."
        ],
        sections={"Presets" if name is None else "Values": lines},
    )
