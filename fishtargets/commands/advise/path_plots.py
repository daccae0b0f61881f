"""Plots of the years ahead."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from fishtargets.advice.results import AssessedAdvice
from fishtargets.reports.panels import Line, Panel, panels_figure

_ADVICE, _UNCHANGED, _YEARS = "Median and 90% interval", "At today's effort", "Years from today"


def _lines(path: pd.DataFrame, name: str) -> list[Line]:
    years = path["year"]
    return [
        Line(_ADVICE, years, path[name], path[f"{name}_lower"], path[f"{name}_upper"]),
        Line(_UNCHANGED, years, path[f"{name}_at_todays_effort"]),
    ]


def stock_paths_figure(
    stocks: Sequence[Mapping[str, Any]], paths: pd.DataFrame, name: str
) -> Figure:
    """`name` is "ratio" or "catch". A ~ marks a stock whose status is inferred."""
    panels = [
        Panel(
            f"{'~ ' if stock['state_source'] == 'inferred' else ''}{stock['stock']}",
            _lines(paths[paths["stock"] == stock["stock"]], name),
            stock["limit_ratio"] if name == "ratio" else None,
        )
        for stock in stocks
    ]
    return panels_figure(panels, "B/B_MSY" if name == "ratio" else "Catch", _YEARS)


def fishery_path_figure(advice: AssessedAdvice) -> Figure:
    path = pd.DataFrame(map(vars, advice.path))
    years = path["year"]
    efforts = [Line(_ADVICE, years, path["effort"]), Line(_UNCHANGED, years, [1] * len(path))]
    panels = [
        Panel("Effort, as a multiple of today's", efforts),
        Panel("Profit, as a share of today's net revenue", _lines(path, "profit")),
    ]
    return panels_figure(panels, across=_YEARS)
