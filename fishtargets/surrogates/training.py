"""From the totals of three passes over the data to a bundle."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fishtargets.base.errors import InputError
from fishtargets.base.notices import notice
from fishtargets.generator.fisheries import Solved
from fishtargets.model.growth import MODELS, GrowthModel
from fishtargets.networks.inference import Network
from fishtargets.networks.structure import REALISTIC
from fishtargets.surrogates import passes
from fishtargets.surrogates.bundle import Bundle, Surrogate, share_groups
from fishtargets.surrogates.counts import Counts
from fishtargets.surrogates.levels import GRID_POINTS, SPREAD_INPUTS, Levels, Spread, grid_values
from fishtargets.surrogates.passes import Totals, section
from fishtargets.surrogates.scoring import (
    RealisticScorecard,
    Scorecard,
    coverage_by_band,
    scores_of,
)
from fishtargets.surrogates.storage import from_steps, in_steps
from fishtargets.surrogates.trees import grow_tree, whole_box

FEWEST_FISHERIES = 100
# A run with no batch on disk finds its levels in this many fisheries, and is scored within them.
MOST_FOR_LEVELS = 1_000_000
# A batch is far from the edges with this share of an input beyond the range, or in an end level.
_BEYOND_RANGE, _IN_END_LEVEL = 0.1, 0.6

Work = Callable[[Iterable[Solved]], Totals]
# Runs the work of a named pass over all the data. Keys start with each batch's number if asked.
RunPass = Callable[[str, Work, bool], Totals]


def train_bundle(
    run_pass: RunPass,
    batches: Sequence[Mapping[str, Any]],
    edges_of: Bundle | None = None,
    base: Bundle | None = None,
) -> tuple[Bundle, list[str]]:
    """A bundle and any warnings. `base` is added to, and `edges_of` lends only its edges."""
    by_batch = run_pass("finding levels", passes.spread_totals, True)
    spreads = [Spread(**section(by_batch, f"{index}/")) for index in range(len(batches))]
    for index, batch in enumerate(batches):
        # A long run's levels come from its first fisheries, which then stand for them all.
        drawn = "fingerprint" not in batch
        if drawn and (times := batch["fisheries"] / MOST_FOR_LEVELS) > 1:
            scaled = np.rint(spreads[index].histograms * times).astype(np.int64)
            spreads[index] = replace(spreads[index], histograms=scaled)
    spread = sum(spreads[1:], spreads[0])
    levels, histograms, warnings = spread.levels(), spread.histograms, []
    if lender := base or edges_of:
        levels = replace(levels, edges=lender.levels.edges)
        for batch, own in zip(batches, spreads, strict=True):
            warnings += _far_from_edges(batch["name"], own, lender.levels)
    if base:
        ends = {name: (*base.levels.ranges[name], *own) for name, own in levels.ranges.items()}
        levels = replace(levels, ranges={name: (min(v), max(v)) for name, v in ends.items()})
        histograms = histograms + base.histograms

    surrogates = _learn(run_pass, levels, batches, base)
    return Bundle(
        levels, histograms, surrogates, (*(base.batches if base else ()), *batches)
    ), warnings


def train_realistic(
    run_pass: RunPass, batches: Sequence[Mapping[str, Any]], levels: Levels, base: Bundle | None
) -> Bundle:
    """Its levels are fixed, so it takes one pass fewer."""
    surrogates = _learn(run_pass, levels, batches, base)
    made = (*(base.batches if base else ()), *batches)
    return Bundle(levels, np.zeros(0, dtype=np.int64), surrogates, made)


def _learn(
    run_pass: RunPass, levels: Levels, batches: Sequence[Mapping[str, Any]], base: Bundle | None
) -> dict[str, Surrogate]:
    counted = run_pass("counting", partial(passes.count_totals, levels), False)
    kept = {
        name: replace(old, levels=levels) for name, old in (base.surrogates if base else {}).items()
    }
    fitted = {}
    for name, model in MODELS.items():
        if section(counted, f"{name}/"):
            fitting, sizing = (
                Counts(**section(counted, f"{name}/{p}/")) for p in ("fitting", "sizing")
            )
            if name in kept:
                fitting, sizing = kept[name].fitting + fitting, kept[name].sizing + sizing
            fitted[name] = fit_surrogate(model, levels, fitting, sizing)

    realistic = levels.structure is REALISTIC
    card = RealisticScorecard if realistic else Scorecard
    cards = {name: card(surrogate) for name, surrogate in fitted.items()}
    scored = run_pass("scoring", partial(passes.score_totals, cards, "scoring"), False)
    for name, surrogate in fitted.items():
        if not (totals := section(scored, f"{name}/")):
            raise InputError(
                f"the batches have too few {name} fisheries to hold any out for scoring"
            )
        names = [batch["name"] for batch in batches if batch.get("model", name) == name]
        scores = scores_of(totals) | (coverage_by_band(totals) if realistic else {})
        kept[name] = replace(surrogate, scores={**scores, "batches": names})
    return {name: kept[name] for name in MODELS if name in kept}


def _far_from_edges(batch: str, spread: Spread, levels: Levels) -> list[str]:
    values, warnings = grid_values(np.arange(GRID_POINTS)), []
    for name, counts in zip(SPREAD_INPUTS, spread.histograms, strict=True):
        (low, high), edges = levels.ranges[name], levels.edges[name]
        beyond, lowest, highest = (
            counts[where].sum() / counts.sum()
            for where in (
                (values < low * 0.99) | (values > high * 1.01),
                values < edges[0],
                values >= edges[-1],
            )
        )
        if beyond > _BEYOND_RANGE or max(lowest, highest) > _IN_END_LEVEL:
            warnings.append(
                notice(
                    "batch_far_from_levels",
                    batch=batch,
                    input=name,
                    outside=beyond,
                    in_end_level=max(lowest, highest),
                )
            )
    return warnings


def fit_surrogate(model: GrowthModel, levels: Levels, fitting: Counts, sizing: Counts) -> Surrogate:
    # Imported late, so that bad input is refused before pgmpy loads.
    from fishtargets.networks.learning import fit_tables

    if fitting.fisheries[0] < 0.7 * FEWEST_FISHERIES or not sizing.fisheries[0]:
        raise InputError(
            f"training needs at least {FEWEST_FISHERIES} {model.name} fisheries with a profitable "
            f"effort, and many thousands to be useful; got {fitting.fisheries[0]} to fit to"
        )
    structure = levels.structure
    outcomes = (fitting.ratios, fitting.depletions)[: len(structure.outcomes)]
    tables = fit_tables(fitting.inputs, *outcomes, structure=structure)
    if structure is REALISTIC:
        tables |= {node: from_steps(in_steps(tables[node])) for node in structure.outcomes}
    tree, *share_trees = (
        grow_tree(fitting, sizing, box, structure)
        for box in (whole_box(structure), *share_groups(structure))
    )
    network = Network(tables, fitting.inputs, structure)
    return Surrogate(model, levels, fitting, sizing, network, tree, tuple(share_trees))
