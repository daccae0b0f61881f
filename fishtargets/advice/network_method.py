"""The network method: a lookup for every row of a sheet, with each distinct question asked once."""

from functools import partial

import numpy as np
import pandas as pd

from fishtargets.advice.sheet_advice import SheetAdvice
from fishtargets.base.arrays import Integers
from fishtargets.base.cells import describe, has_numbers
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Column, Sheet
from fishtargets.base.vocabulary import CELL_INPUTS, INPUTS, Belief
from fishtargets.networks.inference import pick
from fishtargets.rules import cautions
from fishtargets.rules.lookup import ratio_edges
from fishtargets.rules.rules_of_thumb import rule_of_thumb
from fishtargets.rules.targets import summarise
from fishtargets.surrogates.bundle import Surrogate
from fishtargets.surrogates.levels import Levels


def advise_by_network(surrogate: Surrogate, sheet: Sheet, limit: float) -> SheetAdvice:
    read = [beliefs_of(surrogate.levels, name, sheet.columns[name]) for name in INPUTS]
    beliefs = [options for options, _ in read]
    limit_of, limits = pd.factorize(np.nan_to_num(sheet.columns["limit"].numbers, nan=limit))
    asked, question_of = _distinct(np.array([limit_of, *(codes for _, codes in read)]))
    probabilities, stocks, thin = surrogate.network.posteriors(beliefs, asked[1:])
    figures = summarise(probabilities, surrogate.model, limits[asked[0]])

    cells, cell_of = _distinct(asked[: 1 + len(CELL_INPUTS)])
    rules = [
        rule_of_thumb(surrogate, pick(beliefs, codes), float(limits[which]))
        for which, *codes in cells.T.tolist()
    ]
    rule_of = cell_of[question_of]
    table = pd.DataFrame(
        {
            **sheet.names(),
            "method": "network",
            **{name: v[question_of] if np.ndim(v) else v for name, v in figures.items()},
            "rule_of_thumb": pd.Categorical([text for text, _ in rules]).take(rule_of),
            "rule_ratio": np.array([ratio for _, ratio in rules])[rule_of],
            "training_stocks": np.rint(stocks).astype(np.int64)[question_of],
            "thin": thin[question_of],
        },
        copy=False,
    )
    warnings, notes = input_cautions(surrogate.levels, sheet)
    if thin.any():
        place = sheet.place(thin[question_of])
        warnings.append(notice("thin_evidence", place=place, stocks="few"))
    return SheetAdvice(
        method="network",
        model=surrogate.model.name,
        stocks=table,
        ratio_edges=ratio_edges(surrogate.model),
        probabilities=probabilities[question_of],
        warnings=warnings,
        notes=notes,
    )


def beliefs_of(levels: Levels, name: str, column: Column) -> tuple[list[Belief], Integers]:
    """The distinct beliefs in a column, and which one each row holds."""
    found: dict[Belief, int] = {((level, 1.0),): level for level in range(len(levels.names(name)))}
    by_cell = [found.setdefault(levels.belief(name, cell), len(found)) for cell in column.cells]
    codes = np.where(
        column.is_number, levels.of(name, column.numbers), np.array(by_cell)[column.codes]
    )
    return list(found), codes


def input_cautions(levels: Levels, sheet: Sheet) -> tuple[list[str], list[str]]:
    """Warnings and notes about the inputs, each naming its rows."""
    warnings, notes = [], []
    for name in INPUTS:
        column, (low, high) = sheet.columns[name], levels.ranges[name]
        in_cells = column.where(partial(cautions.outside_range, levels, name))
        outside = (column.numbers < low) | (column.numbers > high) | in_cells
        if outside.any():
            value = describe(QUANTITIES[name], column.take(np.flatnonzero(outside)[:1]).tolist()[0])
            value += " (for one)" if outside.sum() > 1 else ""
            warnings.append(cautions.range_warning(levels, name, value, sheet.place(outside, name)))
        elif name in cautions.PER_UNIT_OF_EFFORT and (
            column.is_number.any() or column.where(has_numbers).any()
        ):
            notes.append(notice("in_generic_effort", input=name))
    if (sheet.columns["stock_count"].numbers < levels.edges["stock_count"][0]).any():
        notes.append(notice("small_fishery"))
    blank = ~sheet.given(*INPUTS)
    if blank.any():
        warnings.append(notice("no_usable_inputs", place=sheet.place(blank)))
    return warnings, notes


def _distinct(codes: Integers) -> tuple[Integers, Integers]:
    """The distinct columns of `codes`, and which of them each column is."""
    key = np.zeros(codes.shape[1], dtype=np.int64)
    for row in codes:
        if key.max() > 2**40:
            key = pd.factorize(key)[0]
        key = key * (row.max() + 1) + row
    which, keys = pd.factorize(key)
    sample = np.empty(keys.size, dtype=np.int64)
    sample[which] = np.arange(which.size)
    return codes[:, sample], which
