"""What `fit` returns, and how it is shown."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fishtargets.assessment.fitting import ESTIMATES, Fitted, Series
from fishtargets.base.wording import format_amount, join_words
from fishtargets.reports.result import Outline, Part, Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# An interval whose ends differ by more than this factor says too little to use.
_WIDEST = 6
_ASSUMPTIONS = (
    "Catches are exact, growth has no yearly variation, and the index is in proportion to biomass "
    "at the start of each year, with independent lognormal error.",
    "Intervals are from the profile likelihood. They leave out errors in these assumptions.",
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit(Result):
    """
    Growth and capacity from a series. `stocks` has a row a stock, with intervals, and is a sheet
    for `advise` and `solve`. `growth`, `capacity` and `msy` are None if there are several stocks.
    `years` sets the fitted index beside the data.
    """

    model: str
    growth: float | None
    capacity: float | None
    msy: float | None
    stocks: pd.DataFrame
    years: pd.DataFrame


def describe_fits(
    model: str, fits: Mapping[str, tuple[Series, Fitted]], warnings: list[str], **rest: Any
) -> Fit:
    stocks, years, summary = [], [], {}
    for name, (series, fitted) in fits.items():
        doubts = _doubts(fitted)
        row: dict[str, Any] = {"stock": name, "model": model}
        for key in ESTIMATES:
            lower, upper = fitted.intervals[key]
            row |= {key: fitted.estimates[key], f"{key}_lower": lower, f"{key}_upper": upper}
        first = fitted.biomass[0] / fitted.estimates["capacity"]
        stocks.append(row | {"first_year_depletion": first, "identified": not doubts})
        warnings += [f"{name}: {text}" for text in (*doubts, *_misfits(fitted, first))]
        columns = {"year": series.years.astype(int), "catch": series.catch, "index": series.index}
        columns |= {
            "fitted": fitted.index_scale * fitted.biomass[:-1],
            "biomass": fitted.biomass[:-1],
        }
        years.append(pd.DataFrame({"stock": name, **columns}))
        summary[name if len(fits) > 1 else "Fit"] = (
            f"Under the {model.title()} model, MSY is {format_amount(row['msy'])}, and the stock "
            f"starts {series.years[-1] + 1:.0f} at {row['current_depletion']:.2f} B0."
            + " The series does not settle this."
            * bool(doubts)
        )
    table, history = pd.DataFrame(stocks), pd.concat(years, ignore_index=True)
    remark = "A question mark is an end that the series leaves open."
    parts = [
        Part(
            "Estimates",
            table,
            ("stock", *ESTIMATES),
            remark=remark * bool(table.isna().any(axis=None)),
        ),
        Part("The index, and the fit to it", plots={"fit": lambda: _figure(history)}),
    ]
    alone: dict[str, Any] = {k: stocks[0][k] if len(stocks) == 1 else None for k in ESTIMATES[:3]}
    return Fit(
        model=model,
        **alone,
        stocks=table,
        years=history,
        summary=summary,
        warnings=warnings,
        _outline=Outline("Growth and capacity", "stocks", parts, _ASSUMPTIONS),
        **rest,
    )


def _doubts(fitted: Fitted) -> list[str]:
    vague = [
        name
        for name in ESTIMATES[:2]
        if not fitted.intervals[name][1] <= _WIDEST * fitted.intervals[name][0]
    ]
    if not vague and not fitted.at_edge:
        return []
    what = f"cannot identify {join_words(vague)}" if vague else "fits best at the edge of the range"
    return [
        f"the series {what}, so do not rely on these estimates. It needs both a decline and a "
        "recovery. Fixing the capacity or the initial depletion from other knowledge may help."
    ]


def _misfits(fitted: Fitted, first: float) -> list[str]:
    residuals, found = fitted.residuals - fitted.residuals.mean(), []
    spread = residuals @ residuals
    if spread > 1e-8 and residuals[1:] @ residuals[:-1] / spread > 2.5 / math.sqrt(residuals.size):
        found.append("the index strays from the fit in runs, so the intervals are too narrow.")
    if np.maximum(first, fitted.estimates["current_depletion"]) > 1.2:
        found.append("the fit puts the stock well above its capacity in the first or last year.")
    return found


def _figure(history: pd.DataFrame) -> "Figure":
    from fishtargets.reports.panels import Line, Panel, panels_figure

    panels = []
    for name, own in history.groupby("stock", sort=False):
        years = own["year"]
        lines = [Line("Fitted", years, own["fitted"]), Line("Data", years, own["index"], dots=True)]
        panels.append(Panel(f"{name}: index", lines))
        if history["stock"].nunique() == 1:
            panels.append(Panel("Catch", [Line("Data", years, own["catch"], dots=True)]))
    return panels_figure(panels)
