"""How much learning one more input would tell about the ratio."""

from dataclasses import dataclass

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.vocabulary import Evidence
from fishtargets.networks import distribution
from fishtargets.networks.inference import Network


@dataclass(frozen=True)
class Influence:
    """Expected gains from learning one input. The shares are of what is uncertain now."""

    input: str
    variance_reduction: float
    variance_share: float
    mutual_information: float
    entropy_share: float


def influences(network: Network, evidence: Evidence, ratio_scale: float) -> list[Influence]:
    """Every input that is not known for certain, the most telling first."""
    found = []
    for axis, name in enumerate(network.structure.inputs):
        if len(evidence[axis]) != 1:
            pair = network.given((name, "ratio"), evidence)
            ratios = distribution.MIDDLES / ratio_scale
            variance = float(distribution.variance(pair.sum(axis=0))) / ratio_scale**2
            found.append(influence(name, pair, ratios, variance))
    return sorted(found, key=lambda item: -item.variance_reduction)


def influence(name: str, pair: Floats, ratios: Floats, variance: float) -> Influence:
    """From the joint distribution of an input's levels (rows) and bins worth `ratios`."""
    pair = pair[pair.sum(axis=1) > 0]
    by_level, by_ratio = pair.sum(axis=1), pair.sum(axis=0)
    reduction = float(by_level @ (pair @ ratios / by_level - by_ratio @ ratios) ** 2)
    entropy = _entropy(by_ratio)
    information = max(entropy + _entropy(by_level) - _entropy(pair), 0.0)
    variance_share = reduction / variance if variance else 0.0
    entropy_share = information / entropy if entropy else 0.0
    return Influence(name, reduction, variance_share, information, entropy_share)


def _entropy(probabilities: Floats) -> float:
    """In bits."""
    possible = probabilities[probabilities > 0]
    return float(-possible @ np.log2(possible))
