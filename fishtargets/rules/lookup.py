"""The answer for one stock."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.cells import Value
from fishtargets.base.notices import as_json, notice
from fishtargets.base.vocabulary import DEFAULT_RATIO, SHARE_AXIS, TYPICAL_COST_SHARE, Evidence
from fishtargets.model.growth import GrowthModel
from fishtargets.networks import distribution
from fishtargets.networks.distribution import BINS, EDGES
from fishtargets.networks.structure import LOG_OUTCOMES
from fishtargets.rules.questions import Networks, read_question, typical_ratio
from fishtargets.rules.rules_of_thumb import is_too_coarse, rule_of_thumb
from fishtargets.surrogates.bundle import Surrogate

EFFORT_FIGURES = tuple(
    f"{name}_{end}" for name in LOG_OUTCOMES for end in ("mean", "lower", "upper")
)


def summarise(probabilities: Floats, surrogate: Surrogate, limit: Any) -> dict[str, Any]:
    """An answer's figures as arrays, for a distribution in each row. The target is the mean."""
    depletions = probabilities[:, surrogate.structure.bins["depletion"]]
    mean, sd, lower, upper = distribution.summary(depletions).T
    below, raised = distribution.chances_below(depletions, limit), mean < limit
    target = np.maximum(mean, limit)
    found = figures(surrogate.model, mean, sd, lower, upper, below, limit, target, raised)
    if surrogate.structure.realistic:
        ratios = distribution.summary(probabilities[:, :BINS]).T / surrogate.ratio_scale
        found |= zip(("ratio_mean", "ratio_sd", "ratio_lower", "ratio_upper"), ratios, strict=True)
        # A target at the limit is as many B_MSY as that is for a typical stock.
        found["target_ratio"] = np.maximum(raised * found["target_ratio"], ratios[0])
    return found


def effort_figures(probabilities: Floats, surrogate: Surrogate) -> dict[str, Floats]:
    """Likewise for F and effort, which only the newer realistic network gives."""
    bins = surrogate.structure.bins
    found = [
        distribution.log_summary(probabilities[:, bins[n]]).T for n in LOG_OUTCOMES if n in bins
    ]
    return dict(zip(EFFORT_FIGURES, itertools.chain(*found), strict=False))


def figures(
    model: GrowthModel,
    mean: Any,
    sd: Any,
    lower: Any,
    upper: Any,
    p_below_limit: Any,
    limit: Any,
    target: Any,
    raised: Any,
) -> dict[str, Any]:
    """Depletions, as numbers or arrays, under the names and on both scales of an answer."""
    scale = model.msy_depletion
    return {
        "ratio_mean": mean / scale,
        "ratio_sd": sd / scale,
        "ratio_lower": lower / scale,
        "ratio_upper": upper / scale,
        "depletion_mean": mean,
        "depletion_lower": lower,
        "depletion_upper": upper,
        "limit": limit,
        "p_below_limit": p_below_limit,
        "target_ratio": target / scale,
        "target_depletion": target,
        "target_raised": raised,
        "default_ratio": DEFAULT_RATIO,
        "default_depletion": DEFAULT_RATIO * scale,
    }


@dataclass(kw_only=True, slots=True)
class Answer:
    """
    Where the fishery's economic optimum leaves one stock, and the target recommended for it.

    `ratio_*` is B_MEY/B_MSY and `depletion_*` is B_MEY/B0; `lower` and `upper` bound the central
    90%. `target_*` is the mean, raised to the limit if need be. `probabilities` is the full
    distribution, over the bins between `ratio_edges`, and `depletion_probabilities` that of B/B0:
    exactly zero, then steps of 0.02.

    `network` is "report" or "realistic". Beside the report's answer, `typical_ratio` is the mean
    for the same stock in a fishery with typical real costs. The realistic network also gives
    `f_ratio_*`, which is F_MEY/F_MSY, and `effort_*`, the fishery's best effort over today's.
    """

    model: str
    ratio_mean: float
    ratio_sd: float
    ratio_lower: float
    ratio_upper: float
    depletion_mean: float
    depletion_lower: float
    depletion_upper: float
    limit: float
    p_below_limit: float
    target_ratio: float
    target_depletion: float
    target_raised: bool
    default_ratio: float
    default_depletion: float
    rule_of_thumb: str
    rule_ratio: float
    training_stocks: int
    thin: bool
    inputs: dict[str, str]
    warnings: list[str]
    notes: list[str]
    ratio_edges: tuple[float, ...]
    probabilities: list[float]
    depletion_probabilities: list[float] = field(default_factory=list)
    network: str = "report"
    typical_ratio: float | None = None
    f_ratio_mean: float | None = None
    f_ratio_lower: float | None = None
    f_ratio_upper: float | None = None
    effort_mean: float | None = None
    effort_lower: float | None = None
    effort_upper: float | None = None

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        # Pickles of earlier releases lack the later fields.
        figures = {"depletion_probabilities": state[1]["probabilities"], **state[1]}
        Answer.__init__(self, **figures)

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        figures = {name: getattr(self, name) for name in Answer.__dataclass_fields__}
        return figures | as_json(self.warnings, self.notes)


@lru_cache
def edges_for(ratio_scale: float) -> tuple[float, ...]:
    return tuple((EDGES / ratio_scale).tolist())


def look_up(networks: Networks, model: object, values: Mapping[str, Value], limit: float) -> Answer:
    """`summarise` for one stock, in plain Python, with its rule and its cautions."""
    surrogate, evidence, words, warnings, notes, dominant = read_question(networks, model, values)
    chances, found, thin = surrogate.network.summarised(evidence)
    ratio, sd, lower, upper, depletion, _, least, most, *others, stocks = found
    scale, msy_depletion = surrogate.ratio_scale, surrogate.model.msy_depletion
    # Passing so many fields by keyword would take a sixth of a lookup's time.
    answer = object.__new__(Answer)
    answer.model, answer.network = surrogate.model.name, surrogate.structure.name
    answer.inputs, answer.warnings, answer.notes = words, warnings, notes
    answer.ratio_mean, answer.ratio_sd = ratio / scale, sd / scale
    answer.ratio_lower, answer.ratio_upper = lower / scale, upper / scale
    answer.depletion_mean, answer.depletion_lower, answer.depletion_upper = depletion, least, most
    answer.probabilities, answer.depletion_probabilities = (
        chances[:BINS],
        chances[surrogate.structure.bins["depletion"]],
    )
    answer.ratio_edges = edges_for(scale)
    answer.limit = limit
    answer.p_below_limit = distribution.chance_below(answer.depletion_probabilities, limit)
    answer.target_ratio, answer.target_depletion = answer.ratio_mean, depletion
    answer.target_raised = depletion < limit
    if answer.target_raised:
        answer.target_ratio = max(answer.ratio_mean, limit / msy_depletion)
        answer.target_depletion = limit
    answer.default_ratio, answer.default_depletion = DEFAULT_RATIO, DEFAULT_RATIO * msy_depletion
    answer.rule_of_thumb, answer.rule_ratio = rule_of_thumb(surrogate, evidence, limit)
    answer.training_stocks, answer.thin = round(stocks), thin
    answer.typical_ratio = None
    for name, figure in itertools.zip_longest(EFFORT_FIGURES, others):
        setattr(answer, name, figure)
    if thin:
        warnings.append(notice("thin_evidence", stocks=f"{stocks:,.0f}"))
    if dominant:
        warnings.append(notice("dominant_stock"))
    if surrogate.structure.realistic:
        if is_too_coarse(answer.rule_of_thumb, answer.target_raised):
            warnings.append(notice("rule_too_coarse"))
    elif networks.shipped:
        shared = evidence[0], evidence[1], evidence[SHARE_AXIS]
        answer.typical_ratio, note = _typical(networks, answer.model, shared)
        notes.append(note)
    return answer


# The networks share three inputs, whose levels make a table of a hundred, filled as it is needed.
@lru_cache(maxsize=1024)
def _typical(networks: Networks, model: str, shared: Evidence) -> tuple[float, str]:
    ratio = typical_ratio(networks.realistic().surrogate(model), *shared)
    return ratio, notice("cheap_fisheries", ratio=ratio, cost_share=TYPICAL_COST_SHARE)
