"""The lookup page: one HTML file that holds a bundle's tables and answers in the browser."""

import base64
import hashlib
from bisect import bisect_right
from typing import Any

from markupsafe import Markup

from fishtargets._version import __version__
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.notices import notice
from fishtargets.base.sentences.advising import TARGET_ASSUMPTIONS
from fishtargets.base.vocabulary import (
    DEFAULT_LIMIT,
    DEFAULT_RATIO,
    INTERVAL,
    LEVELS,
    PLAIN_EDGES,
    PLAIN_INPUTS,
    TYPICAL_COST_SHARE,
)
from fishtargets.networks.inference import THIN_CELL, THIN_WEIGHT
from fishtargets.reports.html import ASSETS, render
from fishtargets.rules.questions import Networks
from fishtargets.rules.rules_of_thumb import conditions, lead_in
from fishtargets.surrogates.bundle import Bundle, Surrogate
from fishtargets.surrogates.levels import Levels
from fishtargets.surrogates.storage import in_steps, is_in_steps
from fishtargets.surrogates.trees import Tree

# Each question's title and help, in the order of the page.
_QUESTIONS = {
    "relative_pressure": (
        "How hard is it fished, against the main stocks?",
        "Compare its F/F_MSY with theirs. A slow grower that the gear catches readily is fished "
        "harder.",
    ),
    "current_cost_share": (
        "How much of the revenue goes on costs today?",
        "Fuel, repairs and vessel costs, as a share of what is left after paying the crew.",
    ),
    "fishery_depletion": (
        "How much is left of the main stocks?",
        "Their biomass today as a share of unfished biomass, counting the big earners most.",
    ),
    "revenue_share": ("Share of revenue", "What this stock earns, of all that the fishery does."),
    "catchability": ("Catchability", "Against the other stocks caught."),
    "growth": ("Growth", "The rate r, a year."),
    "optimum_cost_share": ("Cost share at the optimum", "Only if a model has given it."),
    "capacity": ("Unfished biomass", "In tonnes."),
    "cost": ("Cost of effort", "Against the report's fisheries."),
    "price": ("Price", "3 is typical. It helps only when the share of revenue is unknown."),
    "stock_count": ("Stocks in the fishery", "This too helps only when that share is unknown."),
}
_ASKED_FIRST = 4
# Their numbers are in the simulations' unit of effort, which would only mislead.
_WITHOUT_EDGES = ("catchability", "cost")
_SCRIPTS = ("inference.js", "workings.js", "page.js")


def page_html(networks: Networks, model: str) -> str:
    bundles = [networks.named, *([networks.realistic()] if networks.shipped else [])]
    levels = {name: each.levels for each in bundles for name in each.structure.inputs}
    typical = bisect_right(PLAIN_EDGES["current_cost_share"], TYPICAL_COST_SHARE)
    data = {
        "model": model,
        "models": list(networks.named.surrogates),
        "limit": DEFAULT_LIMIT,
        "defaultRatio": DEFAULT_RATIO,
        "interval": INTERVAL,
        "thinCell": THIN_CELL,
        "thinWeight": THIN_WEIGHT,
        "smallFishery": notice("small_fishery"),
        "plainInputs": PLAIN_INPUTS,
        "typicalCostShare": TYPICAL_COST_SHARE,
        "typicalCosts": [float(level == typical) for level in range(len(LEVELS))],
        "inputs": [_input(levels[name], name) for name in _QUESTIONS if name in levels],
        "networks": {each.structure.name: _network(each) for each in bundles},
    }
    script = "".join((ASSETS / name).read_text("utf-8") for name in _SCRIPTS)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return render(
        "page.html",
        assumptions=TARGET_ASSUMPTIONS,
        data=data,
        asked_first=_ASKED_FIRST,
        script=Markup(script),
        digest=digest,
        bundles=" and ".join(each.digest for each in bundles),
        version=__version__,
    )


def _labels(levels: Levels, name: str) -> list[str]:
    return [text.replace("-", " ").split(",")[0] for text in levels.names(name)]


def _input(levels: Levels, name: str) -> dict[str, Any]:
    """Each level's `token` is how a sheet or an address says it."""
    options = []
    for level, (token, label) in enumerate(
        zip(levels.tokens(name), _labels(levels, name), strict=True)
    ):
        span = levels.span(name, level, level)
        shown = "" if name in _WITHOUT_EDGES else span.removeprefix(label).strip(", ")
        options.append({"token": token, "label": label, "span": shown})
    title, hint = _QUESTIONS[name]
    short = QUANTITIES[name].label.capitalize() if title.endswith("?") else title
    return {"name": name, "question": title, "title": short, "hint": hint, "levels": options}


def _network(bundle: Bundle) -> dict[str, Any]:
    structure = bundle.structure
    return {
        "name": structure.name,
        "inputs": structure.inputs,
        "sizes": structure.shape,
        "parents": structure.parents,
        "outcomes": structure.outcomes,
        "labels": [_labels(bundle.levels, name) for name in structure.inputs],
        "models": {name: _model(surrogate) for name, surrogate in bundle.surrogates.items()},
    }


def _model(surrogate: Surrogate) -> dict[str, Any]:
    structure = surrogate.structure

    def packed(array: Any, name: str = "") -> str:
        small = is_in_steps(structure, name)
        numbers = in_steps(array).astype("<u2") if small else array.astype("<f4")
        return base64.b64encode(numbers.tobytes()).decode()

    def node(tree: Tree, split_on: str = "revenue_share") -> dict[str, Any]:
        return {
            "words": lead_in(surrogate, tree),
            "condition": f"{QUANTITIES[split_on].label} is {conditions(surrogate, tree)[split_on]}",
            "ratio": tree.ratio,
            "depletion": surrogate.depletion_at(tree),
            "box": tree.box,
            "axis": tree.axis,
            "lastLeft": tree.last_left,
            "branches": [node(branch, structure.inputs[tree.axis]) for branch in tree.branches],
        }

    return {
        "msyDepletion": surrogate.model.msy_depletion,
        "ratioScale": surrogate.ratio_scale,
        "highShare": [*dict(surrogate.high_share).values(), 0] if structure.realistic else [],
        "tables": {name: packed(table, name) for name, table in surrogate.network.tables.items()},
        "counts": packed(surrogate.network.counts),
        "tree": node(surrogate.tree),
        "shareTrees": [node(tree) for tree in surrogate.share_trees],
    }
