"""`reconcile`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats
from fishtargets.base.errors import InputError, must_be
from fishtargets.base.wording import join_words
from fishtargets.commands.docstrings import documented
from fishtargets.parallel.workers import Progress
from fishtargets.reports.result import Outline, Part, Result, lazy_plot
from fishtargets.reports.saving import check_out, made_by, save_result
from fishtargets.studies.reef.agreed_limits import (
    Round,
    doubts,
    mean_limit_change,
    mean_value,
    reconcile_years,
)
from fishtargets.studies.reef.indicators import INDICATORS
from fishtargets.studies.reef.model import SECTORS
from fishtargets.studies.reef.projection import LimitSettings, Projection
from fishtargets.studies.reef.reading import LAYOUTS, read_indicators, read_reef
from fishtargets.tables.examples import example_notes
from fishtargets.tables.formats.files import FilePath, as_path
from fishtargets.tables.preferences import read_weights
from fishtargets.tables.reading.reader import Reading, Source
from fishtargets.tables.reading.sets import files_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_MAPS = "fishtargets.reports.maps"
_ASSUMPTIONS = (
    "The stocks are known exactly, recruitment does not vary, and each limit is caught in full, "
    "whatever the others are. Undersize fish count against the limit, and die.",
    "The model and its indicators are those of Dowling et al. (2020).",
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Reconciliation(Result):
    """
    Catch limits agreed year by year.

    `limits` has them by year, stock and region, and `years` what followed. `choices` names the
    group whose proposal won each year. `matrix` is the mean over years of `tradeoff`'s, in the
    order of `groups`. `mean_value` is over groups and years, with no penalty taken off.
    """

    mean_value: float
    mean_limit_change: float
    matrix: list[list[float]]
    stocks: pd.DataFrame
    groups: pd.DataFrame
    limits: pd.DataFrame
    years: pd.DataFrame
    choices: pd.DataFrame
    indicators: pd.DataFrame


@documented()
def reconcile(
    folder: FilePath,
    *,
    weights: Source | None = None,
    criterion: str = "mean",
    sectors: int = LimitSettings.sectors,
    by_region: bool = False,
    cyclone: bool = False,
    climate: bool = False,
    overfished: bool = False,
    years: int = LimitSettings.years,
    horizon: int = 1,
    change_penalty: float | str = 0.0,
    sensitivity: int | str | None = None,
    seed: int = 0,
    out: FilePath | None = None,
    progress: Progress | None = None,
    column: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    decimal: str | None = None,
    encoding: str | None = None,
) -> Reconciliation:
    """
    Find the best catch limits for each group every year, and choose among them.

    Parameters
    ----------
    folder : path
        A line fishery's tables; `fishtargets starter reef-line` writes an example.
    weights : table, optional
        In place of the folder's weights.csv.
    criterion : {"mean", "maximin"}
        Best on average over the groups, or for the group that does worst.
    sectors : int
        How many of commercial, charter and recreational share each limit.
    by_region : bool
        Set a limit for each region.
    cyclone : bool
        Change availability in years 5 to 8.
    climate : bool
        Each year, 1% of fish move on a region and 0.7% die.
    overfished : bool
        Start after ten more years of heavy fishing.
    years : int
        The years to simulate.
    horizon : int
        A limit is judged as if held for this many years.
    change_penalty : float or str
        The value that is lost if limits change by 100%.
    sensitivity : str or int, optional
        One of the tests in indicators.toml.

    Returns
    -------
    Reconciliation
        The agreed limits, and what each group gets from them.

    Examples
    --------
    >>> from fishtargets import starter
    >>> len(reconcile(starter("reef-line"), years=1).choices)
    1
    """
    plan = LimitSettings.of(
        criterion=criterion,
        sectors=sectors,
        by_region=by_region,
        cyclone=cyclone,
        climate=climate,
        overfished=overfished,
        years=years,
        horizon=horizon,
        change_penalty=change_penalty,
        seed=seed,
    )
    reading = Reading.of(column, where, decimal=decimal, encoding=encoding)
    check_out(out)
    if not as_path("folder", folder).is_dir():
        raise must_be(
            "folder", "a folder like that of `fishtargets starter reef-line`", str(folder)
        )
    settings = Path(folder, "indicators.toml")
    weighing = Path(folder, "weights.csv") if weights is None else weights
    with reading.together() as shared:
        reef, warnings, notes = read_reef(folder, shared)
        groups = read_weights(weighing, replace(shared, role="weights"))
    values, shapes = read_indicators(settings, reef, sensitivity)
    ordered = groups.in_order(INDICATORS, "the model's indicators")
    try:
        projection = Projection(reef, values, shapes, plan)
    except InputError as error:
        raise error.at(settings) from None
    rounds = []
    for each in reconcile_years(projection, ordered):
        rounds.append(each)
        if progress is not None:
            progress("agreeing limits", len(rounds), plan.years)
    result = describe_reconciliation(
        projection,
        groups.names,
        ordered,
        rounds,
        warnings=warnings + groups.warnings + doubts(projection, rounds),
        notes=notes + groups.notes + example_notes(folder),
        provenance=made_by(
            folder=str(folder), weights=groups.source, sensitivity=sensitivity, **vars(plan)
        ),
    )
    save_result(out, result, keep=(weighing, *files_of(folder, LAYOUTS)))
    return result


def describe_reconciliation(
    projection: Projection,
    groups: Sequence[str],
    weights: Floats,
    rounds: Sequence[Round],
    **rest: Any,
) -> Reconciliation:
    reef, plan = projection.reef, projection.plan
    past = [*projection.history, *(each.year for each in rounds)]
    calendar = reef.first_year + np.arange(len(past))
    future = calendar[len(projection.history) :]
    depletion = np.array([reef.depletion(year.fished.biomass)[:, 0] for year in past])
    catch = np.array([year.fished.catch.sum(axis=(0, 2, 3)) for year in past])
    landed = np.array([year.landed.sum(axis=(0, 2, 3)) for year in past])
    by_year = {"catch": catch, "discards": catch - landed, "depletion": depletion}
    years = _long_table(by_year, year=calendar, stock=reef.stocks)
    set_limits = np.array([each.limits[..., 0] for each in rounds]).round(6)
    places = {"stock": reef.stocks, "region": reef.regions if plan.by_region else ["all"]}
    limits = _long_table({"catch_limit": set_limits}, year=future, **places)
    by_place = {
        "last_catch": rounds[0].state.limits[..., 0],
        "first_limit": set_limits[0],
        "mean_limit": set_limits.mean(axis=0),
    }
    stocks = pd.DataFrame(
        {
            "stock": reef.stocks,
            "current_depletion": depletion[-len(rounds) - 1],
            "final_depletion": depletion[-1],
        }
        | {name: tonnes.sum(axis=1) for name, tonnes in by_place.items()}
    )
    winners = [each.agreement.choice for each in rounds]
    scores = np.array([each.scores for each in rounds])
    matrix = np.mean([each.agreement.shares for each in rounds], axis=0)
    by_group = pd.DataFrame(
        {
            "group": groups,
            "years_chosen": np.bincount(winners, minlength=len(groups)),
            "mean_value": weights @ scores.mean(axis=0),
            "share_from_choice": np.mean(
                [r.agreement.shares[r.agreement.choice] for r in rounds], axis=0
            ),
        }
    )
    value, change = mean_value(rounds, weights), mean_limit_change(rounds)
    drift = f" (fish move from {' to '.join(reef.regions)})" if len(reef.regions) > 1 else ""
    events = [
        name + drift if name == "climate" else name
        for name in ("cyclone", "climate", "overfished")
        if getattr(plan, name)
    ]
    summary = {
        "Limits": f"For the {join_words(list(SECTORS[: plan.sectors]))} "
        f"catch{', by region' if plan.by_region else ''}, "
        f"chosen by {plan.criterion} from {future[0]} to {future[-1]}."
        + (f" Scenario: {join_words(events)}." if events else ""),
        "Value": f"{value:.3f} out of 1, on average over groups and years.",
        "Steadiness": f"A limit changes by {change:.1%} a year on average, from the last catch on. "
        "Each change is against the mean of the old and new limit, so it is at most 200%.",
    }
    choices_plot = lazy_plot(_MAPS, "matrix_figure", matrix, groups, groups, "First choice of")
    collapse = projection.scorer.values.collapse
    parts = [
        Part(
            "Stocks",
            stocks,
            remark="In tonnes, for the sectors that have a limit.",
            plots={"years": lambda: _years_figure(years, limits, collapse)},
        ),
        Part("Regions", _long_table(by_place, **places) if plan.by_region else None),
        Part("Groups", by_group, plots={"matrix": choices_plot}),
        Part("Indicators", plots={"indicators": lambda: _indicators_figure(future, scores)}),
    ]
    return Reconciliation(
        mean_value=value,
        mean_limit_change=change,
        matrix=matrix.tolist(),
        stocks=stocks,
        groups=by_group,
        limits=limits,
        years=years,
        choices=pd.DataFrame({"year": future, "group": [groups[index] for index in winners]}),
        indicators=pd.DataFrame({"year": future, **dict(zip(INDICATORS, scores.T, strict=True))}),
        summary=summary,
        _outline=Outline("Agreed catch limits", "limits", parts, _ASSUMPTIONS),
        **rest,
    )


def _long_table(columns: Mapping[str, Floats], **axes: Any) -> pd.DataFrame:
    """A row for each cell of the arrays, led by its place on each of their `axes`."""
    index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    return pd.DataFrame({name: own.ravel() for name, own in columns.items()}, index).reset_index()


def _years_figure(years: pd.DataFrame, limits: pd.DataFrame, collapse: float) -> "Figure":
    from fishtargets.reports.panels import Line, Panel, panels_figure

    catches, depletions = [], []
    for stock, own in years.groupby("stock", sort=False):
        allowed = limits[limits["stock"] == stock].groupby("year")["catch_limit"].sum()
        lines = [
            Line("All sectors", own["year"], own["catch"]),
            Line("Catch limit (TAC)", allowed.index, allowed, dots=True),
        ]
        catches.append(Panel(f"{stock}: catch", lines))
        depletions.append(
            Panel(f"{stock}: B/B0", [Line("All sectors", own["year"], own["depletion"])], collapse)
        )
    return panels_figure(catches + depletions)


def _indicators_figure(years: Any, scores: Floats) -> "Figure":
    from fishtargets.reports.panels import Line, Panel, panels_figure

    names = (name.replace("_", " ") for name in INDICATORS)
    figure = panels_figure(
        [Panel(n, [Line("", years, s)]) for n, s in zip(names, scores.T, strict=True)], "Score"
    )
    for axes in figure.axes:
        axes.set_ylim(-0.05, 1.05)
    return figure
