"""The lookup page: one HTML file that holds a bundle's tables and answers in the browser."""

import base64
import hashlib
from typing import Any

from markupsafe import Markup

from fishtargets._version import __version__
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.notices import notice
from fishtargets.base.sentences import TARGET_ASSUMPTIONS
from fishtargets.base.vocabulary import DEFAULT_LIMIT, DEFAULT_RATIO, INPUTS, INTERVAL
from fishtargets.networks.inference import THIN_CELL, THIN_WEIGHT
from fishtargets.networks.structure import PARENTS
from fishtargets.reports.html import ASSETS, render
from fishtargets.rules.rules_of_thumb import lead_in
from fishtargets.surrogates.bundle import Bundle, Surrogate
from fishtargets.surrogates.levels import Levels
from fishtargets.surrogates.trees import Tree

_TITLES = {
    "growth": ("Growth", "rate a year"),
    "catchability": ("Catchability", "against the other stocks caught"),
    "capacity": ("Unfished biomass", "tonnes"),
    "cost": ("Cost of effort", "for the fishery"),
    "revenue_share": ("Share of revenue", "at the optimum"),
    "price": ("Price", "3 is typical"),
    "stock_count": ("Stocks in the fishery", ""),
}
# Their numbers are in the simulations' unit of effort, which would only mislead.
_WITHOUT_EDGES = ("catchability", "cost")


def page_html(bundle: Bundle, model: str) -> str:
    data = {
        "model": model,
        "limit": DEFAULT_LIMIT,
        "defaultRatio": DEFAULT_RATIO,
        "interval": INTERVAL,
        "thinCell": THIN_CELL,
        "thinWeight": THIN_WEIGHT,
        "smallFishery": notice("small_fishery"),
        "inputs": [_input(bundle.levels, name) for name in INPUTS],
        "parents": PARENTS,
        "models": {name: _model(surrogate) for name, surrogate in bundle.surrogates.items()},
    }
    script = "".join((ASSETS / name).read_text("utf-8") for name in ("inference.js", "page.js"))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return render(
        "page.html",
        assumptions=TARGET_ASSUMPTIONS,
        data=data,
        script=Markup(script),
        digest=digest,
        bundle=bundle,
        version=__version__,
    )


def _input(levels: Levels, name: str) -> dict[str, Any]:
    """Each level's `token` is how a sheet or an address says it."""
    quantity, names = QUANTITIES[name], levels.names(name)
    tokens = list(quantity.levels)
    if not tokens:
        starts = [min(levels.ranges[name][0], levels.edges[name][0] - 1), *levels.edges[name]]
        ends = [*(edge - 1 for edge in levels.edges[name]), max(levels.ranges[name][1], starts[-1])]
        tokens = [f"{start:.0f}..{end:.0f}" for start, end in zip(starts, ends, strict=True)]
    options = []
    for level, token in enumerate(tokens):
        span = levels.span(name, level, level)
        shown = "" if name in _WITHOUT_EDGES or span == names[level] else span
        options.append({"token": token, "label": names[level].replace("-", " "), "span": shown})
    title, hint = _TITLES[name]
    return {"name": name, "title": title, "hint": hint, "levels": options}


def _model(surrogate: Surrogate) -> dict[str, Any]:
    def packed(array: Any) -> str:
        return base64.b64encode(array.astype("<f4").tobytes()).decode()

    def node(tree: Tree) -> dict[str, Any]:
        return {
            "words": lead_in(surrogate, tree),
            "ratio": tree.ratio,
            "box": tree.box,
            "axis": tree.axis,
            "lastLeft": tree.last_left,
            "branches": [node(branch) for branch in tree.branches],
        }

    return {
        "msyDepletion": surrogate.model.msy_depletion,
        "tables": {name: packed(table) for name, table in surrogate.network.tables.items()},
        "counts": packed(surrogate.network.counts),
        "tree": node(surrogate.tree),
        "shareTrees": [node(tree) for tree in surrogate.share_trees],
    }
