"""What `advise` returns."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import pandas as pd

from fishtargets.advice.results import FisheryAdvice
from fishtargets.base.arrays import Floats
from fishtargets.base.frames import records
from fishtargets.base.notices import as_json


@dataclass(frozen=True, kw_only=True, eq=False)
class Advice:
    """
    Targets for a sheet of stocks.

    `stocks` has a row a stock, in input order, with the figures of an `Answer`. Row i of
    `probabilities` is that stock's full distribution over the bins between `ratio_edges`.
    `fisheries` has an entry for each fishery that was advised on as a whole. `method` is
    "network", "fishery", "assessment", or "mixed" if the fisheries of one sheet needed several.
    `paths` has a row a stock and year, from the assessment method.
    `provenance` holds the version, bundle and settings that reproduce the advice.
    """

    method: str
    model: str
    stocks: pd.DataFrame
    ratio_edges: tuple[float, ...]
    probabilities: Floats
    fisheries: list[FisheryAdvice] = field(default_factory=list)
    paths: pd.DataFrame = field(default_factory=pd.DataFrame)
    warnings: list[str]
    notes: list[str]
    provenance: dict[str, Any] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        stocks = records(self.stocks)
        for stock, probabilities in zip(stocks, self.probabilities.tolist(), strict=True):
            stock["probabilities"] = probabilities
        return {
            "method": self.method,
            "model": self.model,
            "stocks": stocks,
            "fisheries": [asdict(fishery) for fishery in self.fisheries],
            "paths": records(self.paths),
            "ratio_edges": list(self.ratio_edges),
            **as_json(self.warnings, self.notes),
            "provenance": self.provenance,
        }


def by_fishery(stocks: Iterable[Mapping[str, Any]]) -> dict[str | None, list[Mapping[str, Any]]]:
    groups: dict[str | None, list[Mapping[str, Any]]] = {}
    for stock in stocks:
        groups.setdefault(stock.get("fishery"), []).append(stock)
    return groups
