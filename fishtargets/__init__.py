"""
Biomass targets for stocks that are caught together.

The names listed here are the public interface; the subpackages are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fishtargets._version import __version__
from fishtargets.base.errors import InputError

if TYPE_CHECKING:
    from fishtargets._api.advise import advise, example
    from fishtargets._api.catch_limit import CatchLimit, catch_limit
    from fishtargets._api.choke import Chokes, choke
    from fishtargets._api.coviability import coviability
    from fishtargets._api.estimator import RatioRegressor
    from fishtargets._api.evaluate import evaluate
    from fishtargets._api.explain import levels, rules_of_thumb, sensitivity
    from fishtargets._api.export import export
    from fishtargets._api.fit import fit
    from fishtargets._api.fitted import pgmpy_network, sklearn_trees
    from fishtargets._api.inspection import Comparison, compare, info
    from fishtargets._api.lookup import lookup
    from fishtargets._api.plots import (
        plot_distribution,
        plot_network,
        plot_profit,
        plot_sensitivity,
        plot_targets,
        plot_tree,
    )
    from fishtargets._api.recipe import recipe
    from fishtargets._api.reconcile import reconcile
    from fishtargets._api.serve import serve
    from fishtargets._api.simulate import Simulation, simulate
    from fishtargets._api.solve import solve
    from fishtargets._api.starter import starter
    from fishtargets._api.template import template
    from fishtargets._api.tradeoff import tradeoff
    from fishtargets._api.train import train
    from fishtargets._api.validate import validate
    from fishtargets._api.viability import viability
    from fishtargets.advice.sheet_advice import Advice
    from fishtargets.evaluation.closed_loop import Assessment
    from fishtargets.generator.recipe import Distribution, GrowthRelation, Recipe, StockCount
    from fishtargets.reports.coviability import Coviability
    from fishtargets.reports.evaluation import Evaluation
    from fishtargets.reports.fit import Fit
    from fishtargets.reports.reconciliation import Reconciliation
    from fishtargets.reports.solution import Solution
    from fishtargets.reports.tradeoff import Tradeoff
    from fishtargets.reports.viability import Viability
    from fishtargets.rules.lookup import Answer

__all__ = [
    "Advice",
    "Answer",
    "Assessment",
    "CatchLimit",
    "Chokes",
    "Comparison",
    "Coviability",
    "Distribution",
    "Evaluation",
    "Fit",
    "GrowthRelation",
    "InputError",
    "RatioRegressor",
    "Recipe",
    "Reconciliation",
    "Simulation",
    "Solution",
    "StockCount",
    "Tradeoff",
    "Viability",
    "__version__",
    "advise",
    "catch_limit",
    "choke",
    "compare",
    "coviability",
    "evaluate",
    "example",
    "export",
    "fit",
    "info",
    "levels",
    "lookup",
    "pgmpy_network",
    "plot_distribution",
    "plot_network",
    "plot_profit",
    "plot_sensitivity",
    "plot_targets",
    "plot_tree",
    "recipe",
    "reconcile",
    "rules_of_thumb",
    "sensitivity",
    "serve",
    "simulate",
    "sklearn_trees",
    "solve",
    "starter",
    "template",
    "tradeoff",
    "train",
    "validate",
    "viability",
]

# Each name is imported on first use, so that a lookup does not wait for pandas or pgmpy.
_HOMES = {
    "_api.advise": ("advise", "example"),
    "_api.explain": ("levels", "rules_of_thumb", "sensitivity"),
    "_api.export": ("export",),
    "_api.plots": (
        "plot_distribution",
        "plot_network",
        "plot_profit",
        "plot_sensitivity",
        "plot_targets",
        "plot_tree",
    ),
    "_api.template": ("template",),
    "_api.estimator": ("RatioRegressor",),
    "_api.fitted": ("pgmpy_network", "sklearn_trees"),
    "_api.inspection": ("Comparison", "compare", "info"),
    "_api.recipe": ("recipe",),
    "_api.serve": ("serve",),
    "_api.lookup": ("lookup",),
    "_api.simulate": ("Simulation", "simulate"),
    "_api.train": ("train",),
    "_api.validate": ("validate",),
    "_api.solve": ("solve",),
    "_api.fit": ("fit",),
    "_api.choke": ("Chokes", "choke"),
    "_api.starter": ("starter",),
    "reports.fit": ("Fit",),
    "reports.solution": ("Solution",),
    "_api.evaluate": ("evaluate",),
    "_api.catch_limit": ("CatchLimit", "catch_limit"),
    "reports.evaluation": ("Evaluation",),
    "evaluation.closed_loop": ("Assessment",),
    "_api.coviability": ("coviability",),
    "_api.viability": ("viability",),
    "reports.coviability": ("Coviability",),
    "reports.viability": ("Viability",),
    "_api.tradeoff": ("tradeoff",),
    "_api.reconcile": ("reconcile",),
    "reports.tradeoff": ("Tradeoff",),
    "reports.reconciliation": ("Reconciliation",),
    "generator.recipe": ("Distribution", "GrowthRelation", "Recipe", "StockCount"),
    "advice.sheet_advice": ("Advice",),
    "rules.lookup": ("Answer",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names:
                value = globals()[name] = getattr(import_module(f"fishtargets.{module}"), name)
                return value
        raise AttributeError(f"module 'fishtargets' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
