"""A network with names that other programs accept: no spaces, signs or leading digits."""

import itertools
import re

from fishtargets.base.columns import QUANTITIES
from fishtargets.base.vocabulary import INPUTS
from fishtargets.networks.distribution import EDGES, MIDDLES
from fishtargets.networks.exchange import Described
from fishtargets.surrogates.bundle import Surrogate


def described(surrogate: Surrogate) -> Described:
    levels, model = surrogate.levels, surrogate.model
    states, comments = {}, {}
    for name in INPUTS:
        words = QUANTITIES[name].levels or [f"n {span}" for span in levels.names(name)]
        states[name] = [re.sub(r"\W", "_", word) for word in words]
        spans = (f"{state}: {levels.span(name, i, i)}" for i, state in enumerate(states[name]))
        comments[name] = "; ".join(spans)
    ends = [f"{edge / model.msy_depletion:.2f}".replace(".", "_") for edge in EDGES[1:]]
    states["ratio"] = ["zero", *(f"r{low}_to_{high}" for low, high in itertools.pairwise(ends))]
    comments["ratio"] = f"B_MEY/B_MSY under the {model.name} model: zero, then steps of 0.02 B0"
    ratios = (MIDDLES / model.msy_depletion).tolist()
    return Described(
        f"fishtargets_{model.name}", surrogate.network.tables, states, comments, ratios
    )
