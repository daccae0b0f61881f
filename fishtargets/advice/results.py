"""What the methods say: of a fishery as a whole, and of a whole sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Flags, Floats
from fishtargets.networks.distribution import rebinned
from fishtargets.rules.lookup import EFFORT_FIGURES

# A stock this close to its target, in B/B0, has met it.
CLOSE_ENOUGH = 0.05
PROPOSED = "the proposed targets"


@dataclass(frozen=True, kw_only=True)
class Proposal:
    """
    A proposed set of targets, checked.

    They `can_be_met` if one effort brings every stock's expected B/B0 within 0.05 of its target.
    At the closest effort, `most_above` and `most_below` miss theirs by `closest_gap`. Losses are
    shares of the best profit: if no stock may go below its target, so that `first_reached` sets
    the effort, and if effort follows the `main_stock` alone.
    """

    targets: str
    can_be_met: bool
    closest_gap: float
    most_above: str
    most_below: str
    first_reached: str
    profit_lost: float
    main_stock: str
    profit_lost_by_main_stock: float
    p_safe_by_main_stock: float


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """
    What knowing one cell would bring: `profit_gain` as a share of the best profit, at the same
    safety, and `variance_share`, the part of the variance of the stocks' optima that it removes.
    `stock` is None for the fishery's costs.
    """

    stock: str | None
    input: str
    profit_gain: float
    variance_share: float


@dataclass(frozen=True, kw_only=True)
class PossibleAnswer:
    """A word, and the long-run `effort` that it would lead to."""

    answer: str
    effort: float


@dataclass(frozen=True, kw_only=True)
class Question:
    """The blank cell that matters most. `stock` is None for one that is of the whole fishery."""

    stock: str | None
    input: str
    answers: list[PossibleAnswer]


@dataclass(frozen=True, kw_only=True)
class Curve:
    """Against `effort`: profit as a share of the best, its central 90%, and `p_safe`."""

    effort: list[float]
    profit: list[float]
    profit_lower: list[float]
    profit_upper: list[float]
    p_safe: list[float]


@dataclass(frozen=True, kw_only=True)
class FisheryAdvice:
    """
    Efforts are in `effort_unit`: `today` (multiples of today's), `catchability` (the unit of the
    sheet's numbers) or `generic` (that of the levels, so only their ratios mean anything).

    `effort` is the recommendation and `best_effort` the most profitable with no limit.
    `good_effort_*` bound the efforts that keep 95% of the best profit. `p_safe` is the chance
    that every stock is above its limit, and `limit_cost` the share of the best profit given up.
    `manage` is empty where the sheet cannot tell which stocks matter.
    """

    fishery: str | None
    draws: int
    effort_unit: str
    effort: float
    best_effort: float
    good_effort_lower: float
    good_effort_upper: float
    effort_change: float | None
    profit: float | None
    profit_change: float | None
    optimum_cost_share: float
    current_cost_share: float | None
    safety: float
    p_safe: float
    p_safe_at_best: float
    binding_stock: str | None
    limit_cost: float
    below_limit_today: list[str]
    manage: list[str]
    managed_profit_share: float | None
    managed_p_safe: float | None
    proposal: Proposal
    measure_next: list[Measurement]
    curve: Curve


@dataclass(frozen=True, kw_only=True)
class CatchabilityCut:
    """The share by which a stock's catchability must fall for the best effort to be safe."""

    stock: str
    cut: float


@dataclass(frozen=True, kw_only=True)
class EffortOption:
    """
    What one effort would do, if held from next year. `catches` are next year's, and `catch` their
    sum. `profit_share` is of the best long-run profit. `rebuild_years` is the slowest stock's,
    and `risk` the yearly one of the stock that is most at risk under the advice.
    """

    option: str
    effort: float
    catch: float | None
    catches: dict[str, float]
    profit_share: float
    p_safe: float
    rebuild_years: int | None
    risk: float | None = None


@dataclass(frozen=True, kw_only=True)
class Doubt:
    """
    What follows if one assumption has another `value`: the most profitable effort with no limits,
    and the `profit_change` and `gain` of keeping to the advice all the same.
    """

    doubt: str
    value: float | None
    best_effort: float
    profit_change: float | None
    gain: float


@dataclass(frozen=True, kw_only=True)
class FisheryYear:
    """
    Year 0 is today, and year 1 that of the advice. Profit is the median and central 90%, and `gain`
    the expected difference from today's effort. All are over today's net revenue.
    """

    year: int
    effort: float
    profit: float
    profit_lower: float
    profit_upper: float
    profit_at_todays_effort: float
    gain: float = 0.0


@dataclass(frozen=True, kw_only=True)
class AssessedAdvice(FisheryAdvice):
    """
    `effort` is the long-run one: the recommendation, or the one `asked` about. `next_effort` is
    next year's, and `rebuilding_effort` is held until the stocks below their limits are rebuilt.
    `profit_change` is against what today's effort would make in the long run. Stocks that are
    `held_down` are not forecast to recover, and count in `p_safe` as if they did.
    `long_run_catch` is the median total at each effort of the `curve`, if all catches are known.

    `gain` is the discounted mean of yearly profit less that at today's effort. Like the
    `deepest_loss` of any one year, and what is `paid_by_consumers`, it is a share of today's
    `net_revenue`. `payback_years` is the year by whose end the losses are made up, undiscounted:
    0 if there are none, and None if they never are. `effort_for_risk` keeps each stock's yearly
    risk within that allowed, and is None if the advice does so already, or if no effort would.
    There is a `question` where the effort turns on a word that the sheet does not give.
    """

    exact: bool
    asked: bool
    recommended_effort: float
    recommended_next_effort: float
    next_effort: float
    rebuilding_effort: float | None
    yearly_change: float | None
    safety_met: bool
    held_down: list[str]
    catchability_cuts: list[CatchabilityCut]
    options: list[EffortOption]
    path: list[FisheryYear]
    long_run_catch: list[float] = field(default_factory=list)
    advice_year: int | None
    objective: str
    discount_rate: float
    gain: float
    gain_lower: float
    gain_upper: float
    p_loss: float
    deepest_loss: float
    deepest_loss_year: int | None
    payback_years: int | None
    profit_change_lower: float | None
    profit_change_upper: float | None
    paid_by_consumers: float | None
    doubts: list[Doubt]
    effort_for_risk: float | None
    net_revenue: float | None = None
    currency: str | None = None
    present_value: float | None = None
    question: Question | None = None


@dataclass(frozen=True, kw_only=True)
class FleetAdvice(AssessedAdvice):
    """
    `p_safe` and `profit_change` are under each fleet's own effort, from `lowest_effort` to
    `highest_effort`. `path` has their mean by revenue. The other figures are for one effort for
    all. `cost_of_no_loser` is the share of the profit given up if no fleet is to be worse off in
    the long run than at today's effort. It is None if no safe efforts were found that do that.
    """

    lowest_effort: float
    highest_effort: float
    gain_over_common_effort: float | None
    cost_of_no_loser: float | None
    riskiest_stock: str | None


@dataclass(frozen=True, kw_only=True, eq=False)
class SheetAdvice:
    """The figures of the public `Advice`, which explains them."""

    method: str
    model: str
    stocks: pd.DataFrame
    ratio_edges: tuple[float, ...]
    probabilities: Floats
    depletion_probabilities: Floats | None = None
    fisheries: list[FisheryAdvice] = field(default_factory=list)
    paths: pd.DataFrame = field(default_factory=pd.DataFrame)
    fleets: pd.DataFrame = field(default_factory=pd.DataFrame)
    quotas: pd.DataFrame = field(default_factory=pd.DataFrame)
    warnings: list[str]
    notes: list[str]
    # How much each row counts towards its fishery's best effort, where a lookup gave one.
    _effort_weights: Floats | None = field(default=None, repr=False)

    @property
    def depletion_bins(self) -> Floats:
        """Under one growth curve, the ratio's bins are those of depletion too."""
        own = self.depletion_probabilities
        return self.probabilities if own is None else own


def in_sheet_order(parts: Sequence[SheetAdvice], rows: Sequence[Flags]) -> SheetAdvice:
    """Advice on the `rows` of one sheet, as one. Its bins are those of the first part."""
    if len(parts) == 1:
        return parts[0]
    order, edges = np.argsort(np.concatenate(list(map(np.flatnonzero, rows)))), parts[0].ratio_edges
    stocks = pd.concat([part.stocks for part in parts], ignore_index=True)
    # Programs may read earlier columns by position, so these stay last.
    stocks = stocks[sorted(stocks.columns, key=EFFORT_FIGURES.__contains__)]
    weights = [
        np.zeros(len(part.stocks)) if part._effort_weights is None else part._effort_weights
        for part in parts
    ]
    ratios = [
        part.probabilities
        if part.ratio_edges == edges
        else rebinned(part.probabilities, part.ratio_edges, edges)
        for part in parts
    ]
    return replace(
        parts[0],
        method=parts[0].method if len({part.method for part in parts}) == 1 else "mixed",
        stocks=stocks.iloc[order].reset_index(drop=True),
        probabilities=np.vstack(ratios)[order],
        depletion_probabilities=np.vstack([part.depletion_bins for part in parts])[order],
        fisheries=[fishery for part in parts for fishery in part.fisheries],
        warnings=[text for part in parts for text in part.warnings],
        notes=[text for part in parts for text in part.notes],
        _effort_weights=np.concatenate(weights)[order],
    )
