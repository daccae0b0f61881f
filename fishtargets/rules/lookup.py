"""The answer for one stock."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.cells import Value
from fishtargets.base.notices import as_json, notice
from fishtargets.base.vocabulary import DEFAULT_RATIO, INTERVAL, TYPICAL_COST_SHARE, Evidence
from fishtargets.model.growth import GrowthModel
from fishtargets.networks import distribution
from fishtargets.networks.distribution import BINS, EDGES
from fishtargets.networks.structure import REALISTIC
from fishtargets.rules.questions import Networks, read_question, typical_evidence
from fishtargets.rules.rules_of_thumb import is_too_coarse, rule_of_thumb
from fishtargets.surrogates.bundle import Surrogate


def summarise(probabilities: Floats, surrogate: Surrogate, limit: Any) -> dict[str, Any]:
    """Figures for one distribution, or arrays of them for a row each. The target is the mean."""
    depletions, bins = probabilities[..., -distribution.BINS :], distribution.BINS
    mean, variance, lower, upper, below = distribution.summary(depletions, INTERVAL, limit)
    target = np.maximum(mean, limit) if probabilities.ndim > 1 else max(mean, limit)
    model, raised = surrogate.model, mean < limit
    found = figures(model, mean, variance**0.5, lower, upper, below, limit, target, raised)
    if probabilities.shape[-1] > bins:
        scale = surrogate.ratio_scale
        ratio, variance, lower, upper, _ = distribution.summary(
            probabilities[..., :bins], INTERVAL, limit
        )
        ratios = {"mean": ratio, "sd": variance**0.5, "lower": lower, "upper": upper}
        found |= {f"ratio_{name}": value / scale for name, value in ratios.items()}
        # A target at the limit is as many B_MSY as that is for a typical stock.
        at_limit = (found["target_ratio"] > ratio / scale) & raised
        found["target_ratio"] = at_limit * found["target_ratio"] + (1 - at_limit) * ratio / scale
    return found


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
    for the same stock in a fishery with typical real costs.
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

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        figures = {name: getattr(self, name) for name in Answer.__dataclass_fields__}
        return figures | as_json(self.warnings, self.notes)


def ratio_edges(model: GrowthModel) -> tuple[float, ...]:
    """Those of the report's network, and of the methods for a whole fishery."""
    return edges_for(model.msy_depletion)


@lru_cache
def edges_for(ratio_scale: float) -> tuple[float, ...]:
    return tuple((EDGES / ratio_scale).tolist())


def look_up(networks: Networks, model: object, values: Mapping[str, Value], limit: float) -> Answer:
    asked = read_question(networks, model, values)
    compared = networks if networks.shipped and asked.surrogate.structure.name == "report" else None
    figures, ratios, depletions, warnings, notes = _answer(
        asked.surrogate, asked.evidence, limit, compared
    )
    return Answer(
        inputs=dict(asked.words),
        warnings=[*asked.warnings, *warnings, *asked.known_wrong],
        notes=[*asked.notes, *notes],
        probabilities=ratios.copy(),
        depletion_probabilities=depletions.copy(),
        **figures,
    )


# A network has a few thousand combinations of levels, so each one's figures are kept.
@lru_cache(maxsize=8192)
def _answer(
    surrogate: Surrogate, evidence: Evidence, limit: float, compared: Networks | None
) -> tuple[dict[str, Any], list[float], list[float], list[str], list[str]]:
    probabilities, stocks, thin = surrogate.network.posterior(evidence)
    rule, rule_ratio = rule_of_thumb(surrogate, evidence, limit)
    figures = summarise(probabilities, surrogate, limit) | {
        "model": surrogate.model.name,
        "network": surrogate.structure.name,
        "rule_of_thumb": rule,
        "rule_ratio": rule_ratio,
        "training_stocks": round(stocks),
        "thin": thin,
        "ratio_edges": edges_for(surrogate.ratio_scale),
    }
    notes = []
    if compared is not None:
        realistic = compared.realistic().surrogate(surrogate.model.name)
        figures["typical_ratio"], note = _typical(realistic, typical_evidence(realistic, evidence))
        notes.append(note)
    warnings = [notice("thin_evidence", stocks=f"{stocks:,.0f}")] if thin else []
    if surrogate.structure is REALISTIC and is_too_coarse(rule, bool(figures["target_raised"])):
        warnings.append(notice("rule_too_coarse"))
    return figures, probabilities[:BINS].tolist(), probabilities[-BINS:].tolist(), warnings, notes


@lru_cache(maxsize=1024)
def _typical(realistic: Surrogate, evidence: Evidence) -> tuple[float, str]:
    ratio = summarise(realistic.network.posterior(evidence)[0], realistic, 0.0)["ratio_mean"]
    return ratio, notice("cheap_fisheries", ratio=ratio, cost_share=TYPICAL_COST_SHARE)
