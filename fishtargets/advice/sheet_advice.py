"""The advice on a whole sheet, by whichever methods its fisheries needed."""

from dataclasses import dataclass, field

import pandas as pd

from fishtargets.advice.results import FisheryAdvice
from fishtargets.base.arrays import Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class SheetAdvice:
    """The figures of the public `Advice`, which explains them."""

    method: str
    model: str
    stocks: pd.DataFrame
    ratio_edges: tuple[float, ...]
    probabilities: Floats
    fisheries: list[FisheryAdvice] = field(default_factory=list)
    paths: pd.DataFrame = field(default_factory=pd.DataFrame)
    warnings: list[str]
    notes: list[str]
