"""Present value along a path of effort (equations 17 to 19 of Pascoe et al. 2015)."""

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.bioeconomics.fishery import Fishery
from fishtargets.model.projection import REMNANT, fished


def present_value(fishery: Fishery, effort: Floats, depletion: Floats, discount: Floats) -> float:
    return float(discount @ fishery.profit(effort, depletion).sum(axis=1))


def value_gradient(
    fishery: Fishery, path: Floats, effort: Floats, discount: Floats, reward: Floats, timing: float
) -> Floats:
    """
    The gradient in effort of present value plus the sum of `reward` x `path`, by the adjoint:
    one pass backwards finds what a little more of each stock is worth in each year.
    """
    depletion, alive = fished(path, timing), path[:-1] > REMNANT
    earning, (rate, decline) = fishery.earning, fishery.other_earning
    mortality, income = effort @ fishery.catchability.T, discount[:, None] * (effort @ earning.T)
    renewal = fishery.growth * fishery.model.surplus_slope(np.maximum(path[:-1], REMNANT))
    exposed = alive * (1 + timing * renewal) / (1 + timing * mortality)
    carried = alive * (1 + renewal) - mortality * exposed
    worth = reward.copy()
    worth[:-1] += income * exposed
    for year in range(len(effort) - 1, 0, -1):
        worth[year] += carried[year] * worth[year + 1]
    other = (rate > decline * effort) * (rate - 2 * decline * effort)
    direct = discount[:, None] * (depletion @ earning + other - fishery.net_cost)
    harm = depletion * (worth[1:] + timing * income) / (1 + timing * mortality)
    return direct - harm @ fishery.catchability
