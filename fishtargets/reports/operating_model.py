"""An operating model, with what a report should say of it."""

from dataclasses import dataclass, field

import pandas as pd

from fishtargets.evaluation.closed_loop import OperatingModel
from fishtargets.reports.result import Part


@dataclass(frozen=True, eq=False)
class DescribedModel:
    """An operating model, with what a report should say of it and the files that it came from."""

    model: OperatingModel
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    parts: list[Part] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    inputs: tuple[object, ...] = ()
    # These bear only on strategies that pursue targets.
    target_warnings: list[str] = field(default_factory=list)
