"""Which value of each parameter the brief uses: your option, this file, or a cited paper."""

from __future__ import annotations

import numpy as np

from epibrief.core.delay import Delay
from epibrief.core.pathogen import Parameter, Pathogen
from epibrief.data.cases import Cases
from epibrief.data.parameters import Parameters
from epibrief.estimate.completeness import reported_by_lag


def choose(cases: Cases, parameters: Parameters) -> Pathogen:
    preset = parameters.pathogen or Pathogen("", "")
    chosen = dict(preset.parameters)
    if (reported := reported_by_lag(cases)) is not None:
        chosen["reporting_delay"] = Parameter(
            Delay.daily(np.diff(reported, prepend=0)), "this file"
        )
    return Pathogen(preset.name, preset.title, chosen)
