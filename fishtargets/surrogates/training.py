"""From the totals of three passes over the data to a bundle."""

import importlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fishtargets.base.arrays import Integers
from fishtargets.base.errors import bad_input, problem, refuse
from fishtargets.base.notices import notice
from fishtargets.generator.recipe import RealisticRecipe
from fishtargets.model.growth import MODELS, GrowthModel
from fishtargets.networks.inference import Network
from fishtargets.surrogates.bundle import Bundle, Surrogate, share_groups
from fishtargets.surrogates.counts import Counts
from fishtargets.surrogates.levels import (
    GRID_POINTS,
    SPREAD_INPUTS,
    Levels,
    Spread,
    grid_values,
    realistic_levels,
)
from fishtargets.surrogates.passes import (
    DrawnBatch,
    Passes,
    Source,
    check_network,
    count_totals,
    overlap,
    score_totals,
    section,
    spread_totals,
)
from fishtargets.surrogates.scoring import scorecard, scores_of
from fishtargets.surrogates.storage import as_stored, from_steps, is_in_steps
from fishtargets.surrogates.trees import grow_tree, whole_box

FEWEST_FISHERIES = 100
# Counting this many stocks takes about as long as starting a process and importing pgmpy.
_LONG_RUN_STOCKS = 10_000_000
# A batch is far from the edges with this share of an input beyond the range, or in an end level.
_BEYOND_RANGE, _IN_END_LEVEL = 0.1, 0.6


def train_bundle(
    passes: Passes,
    base: Bundle | None,
    edges_of: Bundle | None,
    shipped: Callable[[], Bundle],
) -> tuple[Bundle, list[str]]:
    """
    A bundle and any warnings. `base` is added to, and `edges_of` lends only its edges.

    Realistic fisheries have fixed levels, some of them the `shipped` ones, so take a pass fewer.
    """
    made = (*(base.batches if base else ()), *(batch.provenance for batch in passes.batches))
    if recipes := [b.recipe for b in passes.batches if isinstance(b.recipe, RealisticRecipe)]:
        levels = realistic_levels(shipped().levels, recipes[0], base.levels if base else None)
        for recipe in recipes[1:]:
            levels = realistic_levels(shipped().levels, recipe, levels)
        histograms, warnings = np.zeros(0, dtype=np.int64), list[str]()
    else:
        levels, histograms, warnings = _find_levels(passes, base, base or edges_of)
    return Bundle(levels, histograms.view, _learn(passes, levels, base), made), warnings


def check_batches(batches: Sequence[Source], base: Bundle | None, edges_of: Bundle | None) -> None:
    """Refuse fisheries that are for the other network, or that would be counted twice."""
    check_network(batches, base or edges_of)
    known = base.batches if base else ()
    made: list[Mapping[str, Any]] = [
        *({**batch, "name": f"{batch.get('name')} (already in the bundle)"} for batch in known),
        *(batch.provenance for batch in batches),
    ]
    refuse(
        problem(
            "batches_overlap",
            f"{earlier['name']} and {batch['name']} {reason}, so the same draws would count twice. "
            "Give each batch once, and simulate each with its own seed",
            batches=[earlier["name"], batch["name"]],
        )
        for index, batch in enumerate(made[len(known) :], len(known))
        for earlier in made[:index]
        if (reason := overlap(earlier, batch))
    )


def _find_levels(
    passes: Passes, base: Bundle | None, lender: Bundle | None
) -> tuple[Levels, Integers, list[str]]:
    """Also the histograms of the inputs, and any warnings."""
    by_batch = passes.run("finding levels", spread_totals, by_batch=True)
    spreads, warnings = [], list[str]()
    for index, batch in enumerate(passes.batches):
        own = Spread(**section(by_batch, f"{index}/"))
        if isinstance(batch, DrawnBatch):
            # A long run's levels come from its first fisheries, which then stand for them all.
            times = batch.fisheries / batch.drawn_in("finding levels")
            own = replace(own, histograms=np.rint(own.histograms * times).astype(np.int64))
        spreads.append(own)
        if lender:
            warnings += _far_from_edges(batch.provenance["name"], own, lender.levels)
    spread = sum(spreads[1:], spreads[0])
    levels, histograms = spread.levels(), spread.histograms
    if lender:
        levels = replace(levels, edges=lender.levels.edges)
    if base:
        ends = {name: (*base.levels.ranges[name], *own) for name, own in levels.ranges.items()}
        levels = replace(levels, ranges={name: (min(v), max(v)) for name, v in ends.items()})
        histograms = histograms + base.histograms
    return levels, histograms, warnings


def _learn(passes: Passes, levels: Levels, base: Bundle | None) -> dict[str, Surrogate]:
    earlier = base.surrogates if base else {}
    kept = {name: replace(old, levels=levels) for name, old in earlier.items()}
    fitted = {}
    with _fitter(passes) as fit:
        counted = passes.run("counting", partial(count_totals, levels))
        for name, model in MODELS.items():
            if section(counted, f"{name}/"):
                fitting = Counts(**section(counted, f"{name}/fitting/"))
                sizing = Counts(**section(counted, f"{name}/sizing/"))
                if name in kept:
                    fitting, sizing = kept[name].fitting + fitting, kept[name].sizing + sizing
                fitted[name] = fit(model, levels, fitting, sizing)

    cards = {name: scorecard(surrogate) for name, surrogate in fitted.items()}
    scored = passes.run("scoring", partial(score_totals, cards, "scoring"))
    made = [batch.provenance for batch in passes.batches]
    for name, surrogate in fitted.items():
        if not (totals := section(scored, f"{name}/")):
            text = f"the batches have too few {name} fisheries to hold any out for scoring"
            raise bad_input("too_few_fisheries", text, model=name)
        names = [batch["name"] for batch in made if batch.get("model", name) == name]
        kept[name] = replace(surrogate, scores={**scores_of(totals), "batches": names})
    return {name: kept[name] for name in MODELS if name in kept}


@contextmanager
def _fitter(passes: Passes) -> Iterator[Callable[..., Surrogate]]:
    """
    `fit_surrogate`. Importing pgmpy and scikit-learn takes far longer than fitting, so in a long
    run with a core to spare, another process imports them during the counting, and then fits.
    """
    rows = sum(batch.rows_in("counting") for batch in passes.batches)
    if rows < _LONG_RUN_STOCKS or not passes.pool.leaves_a_core():
        yield fit_surrogate
        return
    from fishtargets.parallel.processes import Processes

    with closing(Processes(1)) as other:
        other.submit(_import_learning, None)
        yield lambda *given: other.result(other.submit(lambda each: fit_surrogate(*each), given))


def _import_learning(_: None) -> None:
    importlib.import_module("fishtargets.networks.learning")


def _far_from_edges(batch: str, spread: Spread, levels: Levels) -> Iterator[str]:
    values = grid_values(np.arange(GRID_POINTS))
    for name, counts in zip(SPREAD_INPUTS, spread.histograms, strict=True):
        (low, high), edges = levels.ranges[name], levels.edges[name]
        beyond = counts[(values < low * 0.99) | (values > high * 1.01)].sum() / counts.sum()
        ends = counts[values < edges[0]].sum(), counts[values >= edges[-1]].sum()
        in_end_level = max(ends) / counts.sum()
        if beyond > _BEYOND_RANGE or in_end_level > _IN_END_LEVEL:
            facts = {"outside": beyond, "in_end_level": in_end_level}
            yield notice("batch_far_from_levels", batch=batch, input=name, **facts)


def fit_surrogate(model: GrowthModel, levels: Levels, fitting: Counts, sizing: Counts) -> Surrogate:
    # Imported late, so that bad input is refused before pgmpy loads.
    from fishtargets.networks.learning import fit_tables

    if fitting.fisheries[0] < 0.7 * FEWEST_FISHERIES or not sizing.fisheries[0]:
        raise bad_input(
            "too_few_fisheries",
            f"training needs at least {FEWEST_FISHERIES} {model.name} fisheries with a profitable "
            f"effort, and many thousands to be useful; got {fitting.fisheries[0]} to fit to",
            model=model.name,
        )
    structure = levels.structure
    tables = fit_tables(fitting.by_family(structure), structure)
    for node in filter(partial(is_in_steps, structure), tables):
        tables[node] = from_steps(as_stored(structure, node, tables[node]))
    tree, *share_trees = (
        grow_tree(fitting, sizing, box, structure)
        for box in (whole_box(structure), *share_groups(structure))
    )
    network = Network(tables, fitting.inputs, structure)
    found = Surrogate(model, levels, fitting, sizing, network, tree, tuple(share_trees))
    if "effort" not in structure.outcomes:
        return found
    return replace(found, effort_tree=grow_tree(fitting, sizing, tree.box, structure, "effort"))
