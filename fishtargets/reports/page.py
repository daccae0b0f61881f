"""The lookup page: one HTML file that holds a bundle's tables and answers in the browser."""

import base64
import hashlib
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

from markupsafe import Markup

from fishtargets._version import __version__
from fishtargets.base.cells import read_cell
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.notices import notice
from fishtargets.base.sentences.advising import TARGET_ASSUMPTIONS
from fishtargets.base.vocabulary import (
    DEFAULT_LIMIT,
    DEFAULT_RATIO,
    INTERVAL,
    LEVELS,
    OF_THE_FISHERY,
    PLAIN_EDGES,
    REALISTIC_ONLY,
    TYPICAL_COST_SHARE,
)
from fishtargets.networks.distribution import LOG_LEAST, LOG_SPAN
from fishtargets.networks.inference import DISAGREEING, MOST_COMBINATIONS, THIN_CELL, THIN_WEIGHT
from fishtargets.networks.structure import REALISTIC
from fishtargets.reports.html import ASSETS, render
from fishtargets.rules.life_history import NEGLIGIBLE, growth_chances
from fishtargets.rules.questions import Networks
from fishtargets.rules.rules_of_thumb import HINTS_OF_PRESSURE, conditions, lead_in
from fishtargets.surrogates.bundle import Bundle, Surrogate
from fishtargets.surrogates.levels import Levels
from fishtargets.surrogates.storage import as_stored, is_in_steps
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
    "status": (
        "What state is this stock in today?",
        "Its biomass against B_MSY, as well as you can judge it.",
    ),
    "trend": (
        "How has its biomass moved in five years?",
        "Catch rates will do. The figures are today's over those of five years ago.",
    ),
    "revenue_share": ("Share of revenue", "What this stock earns, of all that the fishery does."),
    "resilience": (
        "How well does its recruitment hold up at low biomass?",
        "The figures are steepness.",
    ),
    "max_age": ("How long does it live?", "Its maximum age."),
    "catchability": ("Catchability", "Against the other stocks caught."),
    "growth": ("Growth", "The rate r, a year."),
    "fishery_pressure": (
        "How hard are the main stocks fished?",
        "Their mean F/F_MSY today, counting the big earners most. It sharpens the best effort.",
    ),
    "effort_trend": (
        "How has the fishery's effort moved in five years?",
        "The figures are today's effort over that of five years ago.",
    ),
    "optimum_cost_share": ("Cost share at the optimum", "Only if a model has given it."),
    "capacity": ("Unfished biomass", "In tonnes."),
    "cost": ("Cost of effort", "Against the report's fisheries."),
    "price": ("Price", "3 is typical. It helps only when the share of revenue is unknown."),
    "stock_count": ("Stocks in the fishery", "This too helps only when that share is unknown."),
}
_ASKED_FIRST = 4
# Their numbers are in the simulations' unit of effort, which would only mislead.
_WITHOUT_EDGES = ("catchability", "cost")
_SCRIPTS = ("elimination.js", "inference.js", "workings.js", "page.js")


def page_html(networks: Networks, model: str) -> str:
    bundles = [networks.named, *([networks.realistic()] if networks.shipped else [])]
    levels = {name: each.levels for each in bundles for name in each.structure.inputs}
    typical = bisect_right(PLAIN_EDGES["current_cost_share"], TYPICAL_COST_SHARE)
    inputs = [_input(levels[name], name) for name in _QUESTIONS if name in levels]
    ages = levels["max_age"].tokens("max_age") if "max_age" in levels else ()
    data = {
        "model": model,
        "models": list(networks.named.surrogates),
        "limit": DEFAULT_LIMIT,
        "defaultRatio": DEFAULT_RATIO,
        "interval": INTERVAL,
        "logScale": {"least": LOG_LEAST, "span": LOG_SPAN},
        "thinCell": THIN_CELL,
        "thinWeight": THIN_WEIGHT,
        "disagreeing": DISAGREEING,
        "mostCombinations": MOST_COMBINATIONS,
        "negligibleGrowth": NEGLIGIBLE,
        "smallFishery": notice("small_fishery"),
        "ageBesideGrowth": notice("age_beside_growth"),
        "realisticOnly": REALISTIC_ONLY,
        "hintsOfPressure": sorted(HINTS_OF_PRESSURE),
        "typicalCostShare": TYPICAL_COST_SHARE,
        "typicalCosts": [float(level == typical) for level in range(len(LEVELS))],
        "inputs": inputs,
        "networks": {each.structure.name: _network(each, ages) for each in bundles},
    }
    folded = {
        fold: [each for each in inputs[_ASKED_FIRST:] if _fold(each["name"]) == fold]
        for fold in ("stock", "fishery", "report")
    }
    script = "".join((ASSETS / name).read_text("utf-8") for name in _SCRIPTS)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return render(
        "page.html",
        assumptions=TARGET_ASSUMPTIONS,
        data=data,
        asked_first=inputs[:_ASKED_FIRST],
        folded=folded,
        gives_effort=any("effort" in each.structure.outcomes for each in bundles),
        script=Markup(script),
        digest=digest,
        bundles=" and ".join(each.digest for each in bundles),
        version=__version__,
    )


def _fold(name: str) -> str:
    if name not in REALISTIC.inputs:
        return "report"
    return "fishery" if name in OF_THE_FISHERY else "stock"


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
        options.append({"token": token.replace(" ", "-"), "label": label, "span": shown})
    title, hint = _QUESTIONS[name]
    short = QUANTITIES[name].label.capitalize() if title.endswith("?") else title
    return {"name": name, "question": title, "title": short, "hint": hint, "levels": options}


def _network(bundle: Bundle, ages: Sequence[str]) -> dict[str, Any]:
    structure = bundle.structure
    nodes = structure.ancestry((*structure.inputs, *structure.outcomes))
    return {
        "name": structure.name,
        "inputs": structure.inputs,
        "outcomes": structure.outcomes,
        "states": {node: structure.states[node] for node in nodes},
        "parents": {node: structure.parents[node] for node in nodes},
        "inSteps": [node for node in nodes if is_in_steps(structure, node)],
        "hasHidden": bool(structure.hidden),
        "labels": [_labels(bundle.levels, name) for name in structure.inputs],
        "models": {name: _model(each, nodes, ages) for name, each in bundle.surrogates.items()},
    }


def _packed(array: Any) -> str:
    numbers = array.astype("<u2" if array.dtype.name == "uint16" else "<f4")
    return base64.b64encode(numbers.tobytes()).decode()


def _model(surrogate: Surrogate, nodes: Sequence[str], ages: Sequence[str]) -> dict[str, Any]:
    structure, network = surrogate.structure, surrogate.network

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
        "tables": {
            name: _packed(as_stored(structure, name, network.tables[name])) for name in nodes
        },
        "counts": _packed(network.counts.astype(float)),
        "countedInputs": structure.inputs[: network.counts.ndim],
        "priors": {name: network.joint((name,))[0].tolist() for name in structure.inputs},
        "growthByAge": [
            growth_chances(surrogate, read_cell(QUANTITIES["max_age"], age)) for age in ages
        ],
        "tree": node(surrogate.tree),
        "shareTrees": [node(tree) for tree in surrogate.share_trees],
    }
