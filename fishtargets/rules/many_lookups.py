"""Many lookups at once: of every combination of levels, and of columns of numbers."""

import itertools
from collections.abc import Mapping

import numpy as np
import pandas as pd

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.cells import Term
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import bad_input, must_be
from fishtargets.base.notices import notice
from fishtargets.base.vocabulary import DEFAULT_LIMIT, REALISTIC_ONLY, SOLE_SHARE, Belief
from fishtargets.networks import distribution
from fishtargets.networks.inference import THIN_CELL
from fishtargets.networks.structure import LOG_OUTCOMES, STEADY, Structure
from fishtargets.rules.life_history import growth_from_max_age
from fishtargets.rules.lookup import effort_figures, summarise
from fishtargets.rules.questions import Networks, range_warning
from fishtargets.surrogates.bundle import Bundle, Surrogate
from fishtargets.surrogates.trees import ratios_by_cell


def every_cell(surrogate: Surrogate) -> pd.DataFrame:
    """`probability` is each cell's share of all stocks, to average over inputs that are unknown."""
    network, structure, levels = surrogate.network, surrogate.structure, surrogate.levels
    inputs = table_inputs(structure)
    combinations = itertools.product(
        *(QUANTITIES[name].level_words or levels.tokens(name) for name in inputs)
    )
    table = pd.DataFrame(list(combinations), columns=list(inputs))
    table.insert(0, "model", surrogate.model.name)
    every = np.indices(structure.cell_shape).reshape(len(inputs), -1)
    axes = np.array([structure.inputs.index(name) for name in inputs])
    chances, stocks = network.at_levels(tuple(np.sort(axes).tolist()), every[np.argsort(axes)])
    return table.assign(
        **summarise(chances, surrogate, DEFAULT_LIMIT),
        rule_ratio=ratios_by_cell(*surrogate.share_trees).ravel(),
        training_stocks=np.rint(stocks).astype(np.int64),
        thin=stocks < THIN_CELL,
        probability=network.joint(inputs).ravel(),
        **effort_figures(chances, surrogate),
    )


def table_inputs(structure: Structure) -> tuple[str, ...]:
    """The same for every realistic network, so that their tables line up."""
    return (STEADY if structure.realistic else structure).cell_inputs


def differences(one: Bundle, other: Bundle, models: list[str]) -> tuple[pd.DataFrame, list[str]]:
    """Cells that are thin in neither bundle come first, the largest change first. Also warnings."""
    inputs = table_inputs(one.structure)
    first, second = (
        pd.concat([every_cell(bundle.surrogate(model)) for model in models], ignore_index=True)
        for bundle in (one, other)
    )
    table = first[["model", *inputs]].assign(
        first_ratio=first["ratio_mean"],
        second_ratio=second["ratio_mean"],
        change=first["ratio_mean"] - second["ratio_mean"],
        first_p_below_limit=first["p_below_limit"],
        second_p_below_limit=second["p_below_limit"],
        thin=first["thin"] | second["thin"],
    )
    order = np.lexsort((-table["change"].abs(), table["thin"]))
    moved = [
        name
        for name in inputs
        if not np.allclose(one.levels.edges[name], other.levels.edges[name], rtol=0.05, atol=0)
    ]
    warnings = [notice("edges_differ", inputs=moved)] if moved else []
    return table.iloc[order].reset_index(drop=True), warnings


def mean_outcomes(
    networks: Networks,
    model: str,
    columns: Mapping[str, Floats],
    outcome: str = "ratio",
    sole_apart: bool = True,
) -> tuple[Floats, Integers, list[str]]:
    """
    Each row's mean of the `outcome`, a key for its combination of levels, and any warnings.

    NaN is unknown. Without `sole_apart`, a fishery's only stock is looked up like any other.
    Pickled estimators hold the keys, so those must never change.
    """
    for name, values in columns.items():
        _check_range(name, values)
    blank = np.full(len(next(iter(columns.values()))), np.nan)
    share, count = columns.get("revenue_share", blank), columns.get("stock_count", blank)
    sole = ((share >= SOLE_SHARE) | (count == 1)) & sole_apart
    plain, warnings = bool(columns.keys() & set(REALISTIC_ONLY)), []
    means, keys = np.empty(blank.size), np.empty(blank.size, dtype=np.int64)
    for alone in np.unique(sole).tolist():
        rows, bundle = sole == alone, networks.answering(plain, alone)
        surrogate, structure = bundle.surrogate(model), bundle.structure
        if outcome not in structure.bins:
            raise bad_input(
                "outcome_not_held",
                f"{bundle.name} answers these inputs, and its network does not give {outcome}. "
                'Use bundle="realistic", or a realistic bundle that this version trained',
                file=bundle.name,
                outcome=outcome,
            )
        own = {name: values[rows] for name, values in columns.items()}
        if alone:
            own["revenue_share"] = np.ones(rows.sum())
        elif unused := sorted(own.keys() - {*structure.inputs, "max_age"}):
            network = f"the {structure.name} network"
            warnings.append(notice("inputs_unused", inputs=unused, network=network))
        means[rows], cells = _means_in(surrogate, own, outcome, warnings)
        keys[rows] = 2 * cells + alone
    return means, keys, warnings


def _check_range(name: str, values: Floats) -> None:
    quantity = QUANTITIES[name]
    least, most = quantity.minimum, quantity.maximum
    if (outside := values[(values < least) | (values > most)]).size:
        kind = "a fraction" if quantity.share else "a number"
        raise must_be(name, f"{kind} from {least:g} to {most:g}", float(outside.max()))
    if name == "max_age" and (values == 0).any():
        raise must_be(name, "above 0", 0.0)


def _means_in(
    surrogate: Surrogate, columns: Mapping[str, Floats], outcome: str, warnings: list[str]
) -> tuple[Floats, Integers]:
    levels, structure = surrogate.levels, surrogate.structure
    codes = np.zeros((len(structure.inputs), len(next(iter(columns.values())))), dtype=np.int64)
    for axis, name in enumerate(structure.inputs):
        if (values := columns.get(name)) is not None:
            low, high = levels.ranges[name]
            if (outside := values[(values < low) | (values > high)]).size:
                warnings.append(range_warning(levels, name, f"{outside[0]:g}"))
            codes[axis] = np.where(np.isnan(values), 0, levels.of(name, values) + 1)
    beliefs: list[list[Belief]] = [
        [(), *(((level, 1.0),) for level in range(size))] for size in structure.shape
    ]
    keyed = codes.copy()
    if "max_age" in columns and "max_age" not in structure.inputs:
        # As in a lookup, age is then a guide to growth. The key has its likeliest level.
        axis = structure.inputs.index("growth")
        aged = ~np.isnan(columns["max_age"]) & (codes[axis] == 0)
        ages, which = np.unique(columns["max_age"][aged], return_inverse=True)
        cells = (growth_from_max_age(surrogate, (Term(1.0, None, age, age),)) for age in ages)
        guides = [surrogate.belief("growth", cell) for cell in cells]
        likeliest = np.array([max(guide, key=lambda term: term[1])[0] for guide in guides], int)
        codes[axis, aged], keyed[axis, aged] = len(beliefs[axis]) + which, likeliest[which] + 1
        beliefs[axis] += guides
    keys = np.ravel_multi_index(tuple(keyed), [size + 1 for size in structure.shape])
    shape = [len(each) for each in beliefs]
    asked, which = np.unique(np.ravel_multi_index(tuple(codes), shape), return_inverse=True)
    found, _, _ = surrogate.network.posteriors(beliefs, np.array(np.unravel_index(asked, shape)))
    chances = found[:, structure.bins[outcome]]
    if outcome in LOG_OUTCOMES:
        means = distribution.log_summary(chances)[:, 0]
    else:
        means = distribution.mean(chances) / (surrogate.ratio_scale if outcome == "ratio" else 1)
    return means[which], np.asarray(keys, dtype=np.int64)
