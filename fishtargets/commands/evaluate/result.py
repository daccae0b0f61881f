"""What `evaluate` returns, and how it is shown."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from textwrap import wrap
from typing import Any

import numpy as np
import pandas as pd

from fishtargets.base.wording import format_amount, format_chance
from fishtargets.evaluation.closed_loop import Arrays, FisherySpec
from fishtargets.evaluation.replicates import long_table
from fishtargets.evaluation.statistics import DISCOUNT_RATE
from fishtargets.reports.operating_model import DescribedModel
from fishtargets.reports.result import Outline, Part, Result, TextTable, lazy_plot

PLOTS = "fishtargets.commands.evaluate.plots"
_SAFETY = "Time above limits is the share of years with every stock above its limit."
_LATE = "The long term is the last quarter of the years. B/B0 is weighted by revenue."
_DISCARDS = "over_quota_discards"
_PERCENTILES = (10, 25, 50, 75, 90)
_MIXED = ("depletion", "late_safety", "profit", "late_profit", "yearly_effort_change")
_SKIPJACK = ("depletion", "safety", "kobe_green", "kobe_red", "catch", "catch_change")


@dataclass(frozen=True, kw_only=True, eq=False)
class Evaluation(Result):
    """
    How harvest strategies performed.

    `strategies` has each statistic's mean over replicates, and `statistics` its percentiles too.
    `scores` is for `tradeoff`. `table` has a row for each strategy, replicate and year, and is for
    `viability`. `fleets` has each fleet's profit, a fixed fleet's too. The others are
    empty where they do not apply.
    """

    strategies: pd.DataFrame
    statistics: pd.DataFrame
    stocks: pd.DataFrame
    tuned: pd.DataFrame
    scores: pd.DataFrame
    reference_points: pd.DataFrame
    conditioning: pd.DataFrame
    table: pd.DataFrame
    fleets: pd.DataFrame = field(default_factory=pd.DataFrame)


def describe_evaluation(
    built: DescribedModel,
    runs: Mapping[str, tuple[Arrays, ...]],
    targets: Mapping[str, Any],
    tuned: list[dict[str, Any]],
    warnings: list[str],
    provenance: dict[str, Any],
) -> Evaluation:
    spec = built.model.spec
    yearly, statistics = ({name: parts[i] for name, parts in runs.items()} for i in (0, 1))
    if not any(np.any(own.get(_DISCARDS, 0)) for own in statistics.values()):
        for own in statistics.values():
            own.pop(_DISCARDS, None)
    means = pd.DataFrame(
        {"strategy": name, **{key: values.mean() for key, values in own.items()}}
        for name, own in statistics.items()
    )
    spread = pd.DataFrame(
        {"strategy": name, "statistic": key, "mean": values.mean()}
        | {f"p{percent}": np.percentile(values, percent) for percent in _PERCENTILES}
        for name, own in statistics.items()
        for key, values in own.items()
    )
    mixed, stocks = "profit" in means, _stock_table(spec, yearly, targets)
    shown, fleets = _MIXED if mixed else _SKIPJACK, _fleet_table(spec, yearly)
    kobe = {"kobe": lazy_plot(PLOTS, "kobe", spec, yearly, statistics)}
    parts = [
        Part(
            "Means over replicates",
            means,
            ("strategy", *shown, _DISCARDS),
            {"trade-offs": lazy_plot(PLOTS, "trade_offs", means, shown)},
            f"{_SAFETY} {_LATE}" if mixed else _SAFETY,
        ),
        Part("Tuned settings", pd.DataFrame(tuned)),
        _trajectory_part(spec, yearly, mixed),
        Part("Kobe plots", plots=kobe if spec.growth or not mixed else {}),
        Part("Each fleet's mean profit", _by_strategy(fleets), report_only=len(spec.fleets) > 12),
        Part("Each stock in the last year", stocks, report_only=True),
        *built.parts,
        Part("Every statistic, with its percentiles", spread, report_only=True),
    ]
    assumptions = ["Every strategy meets the same parameters and the same good and bad years."]
    if mixed:
        assumptions += [
            "A fleet stays in port in a year when it would fish at a loss."
            if getattr(built.model, "tie_up", False)
            else "Fleets fish as ordered, even at a loss.",
            f"Present value is at {DISCOUNT_RATE:.0%}.",
        ]
    return Evaluation(
        strategies=means,
        statistics=spread,
        stocks=stocks,
        fleets=fleets,
        tuned=pd.DataFrame(tuned),
        scores=_scores(means),
        reference_points=built.tables.get("reference_points", pd.DataFrame()),
        conditioning=built.tables.get("conditioning", pd.DataFrame()),
        table=long_table(spec.first_year, yearly),
        summary=_summary(means, statistics, *next(iter(yearly.values()))["depletion"].shape),
        warnings=warnings,
        notes=built.notes,
        provenance=provenance,
        _outline=Outline("Harvest strategies", "strategies", parts, assumptions, ["table"]),
    )


def _summary(
    means: pd.DataFrame, statistics: Mapping[str, Arrays], years: int, replicates: int
) -> dict[str, str]:
    mixed = "profit" in means
    safety, reward = ("late_safety", "late_profit") if mixed else ("safety", "catch")
    gain, when = ("profit", "In the long term, every") if mixed else ("catch", "Every")
    said = {}
    for topic, keys in (("Safest", [safety, reward]), (f"Most {gain}", [reward, safety])):
        best = means.sort_values(keys, ascending=False, kind="stable").iloc[0]
        said[topic] = (
            f"{best['strategy']}. {when} stock is above its limit in {format_chance(best[safety])} "
            f"of years, and yearly {gain} averages {format_amount(best[reward])}."
        )
    if not means[safety].any():
        said["Safest"] = "None keeps every stock above its limit."
    said["Study"] = f"{replicates:,} replicates of {years} years for each strategy."
    if replicates > 1:
        errors = [
            max(own[key].std(ddof=1) for own in statistics.values()) / replicates**0.5
            for key in (safety, reward)
        ]
        said["Study"] += (
            f" Standard errors are up to {errors[0]:.1%} of years, and "
            f"{float(f'{errors[1]:.2g}'):,.10g} in {gain}."
        )
    return said


def _scores(means: pd.DataFrame) -> pd.DataFrame:
    """From 0 to 1. Amounts are shares of the best strategy's."""
    change = means["catch_change" if "catch_change" in means else "yearly_effort_change"]
    scores = {"status": means["depletion"], "safety": means["safety"], "stability": 1 - change}
    for name in ("catch", "profit"):
        if name in means:
            scores[name] = means[name] / max(means[name].max(), 1e-300)
    return pd.concat([means["strategy"].rename("option"), pd.DataFrame(scores).clip(0, 1)], axis=1)


def _stock_table(
    spec: FisherySpec, yearly: Mapping[str, Arrays], targets: Mapping[str, Any]
) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "strategy": name,
            "stock": stock,
            "target_depletion": targets[name][row] if name in targets else np.nan,
            "depletion": last.mean(),
            "p_below_limit": np.mean(last < spec.limits[row]),
        }
        for name, own in yearly.items()
        for row, stock in enumerate(spec.stocks)
        for last in [own.get(f"depletion_{stock}", own["depletion"])[-1]]
    )


def _fleet_table(spec: FisherySpec, yearly: Mapping[str, Arrays]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "strategy": name,
            "fleet": fleet,
            "profit": profit.mean(),
            "late_profit": profit[-max(len(profit) // 4, 1) :].mean(),
        }
        for name, own in yearly.items()
        for fleet in (*spec.fleets, *spec.fixed_fleets)
        if (profit := own.get(f"profit_{fleet}")) is not None
    )


def _by_strategy(fleets: pd.DataFrame) -> TextTable | None:
    if fleets.empty:
        return None
    groups = fleets.groupby("strategy", sort=False)["profit"]
    columns = {
        "\n".join(wrap(str(name), 14, break_long_words=False)): list(map(format_amount, own))
        for name, own in groups
    }
    return TextTable.filled({"fleet": fleets["fleet"].unique().tolist(), **columns}, ["fleet"])


def ribbons(strategies: int) -> str:
    """How to read the trajectories."""
    if strategies > 2:
        return (
            "Lines are medians. The bars on the right hold 90% of the replicates in the last year."
        )
    return "Lines are medians, and bands hold 90% of the replicates."


def _trajectory_part(spec: FisherySpec, yearly: Mapping[str, Arrays], mixed: bool) -> Part:
    if not mixed:
        keys = {"trajectories": "depletion", "catches": "catch"}
        plots = {n: lazy_plot(PLOTS, "by_strategy", spec, yearly, key) for n, key in keys.items()}
        return Part("Trajectories", plots=plots, remark=ribbons(1))
    names = ["trajectories", "catches"] if spec.growth else ["trajectories"]
    plots = {name: lazy_plot(PLOTS, name, spec, yearly) for name in names}
    return Part("Trajectories", plots=plots, remark=ribbons(len(yearly)))
