"""
The network method: a lookup for every row of a sheet, with each distinct question asked once.

The rows are first shared out between the two networks, in the terms that each one takes.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from fishtargets.advice.results import SheetAdvice, in_sheet_order
from fishtargets.advice.routing import (
    BIOMASS_COLUMNS,
    FISHING_COLUMNS,
    FisheryTotals,
    cell_ends,
    status_alone,
    supports_fishery_method,
)
from fishtargets.assessment.settings import Settings
from fishtargets.base.arrays import Flags, Floats, Integers
from fishtargets.base.cells import Cell, Term, describe, has_numbers
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.notices import notice
from fishtargets.base.sheet import Column, Sheet
from fishtargets.base.vocabulary import (
    CELL_INPUTS,
    DEFAULT_SAFETY,
    INPUTS,
    JUDGED_EDGES,
    OF_THE_FISHERY,
    PLAIN_EDGES,
    REALISTIC_ONLY,
    ROUNDING_OVER,
    SOLE_SHARE,
    TYPICAL_COST_SHARE,
    Belief,
)
from fishtargets.networks.distribution import BINS
from fishtargets.networks.inference import pick
from fishtargets.networks.structure import REPORT
from fishtargets.rules.life_history import growth_from_max_age
from fishtargets.rules.lookup import edges_for, effort_figures, summarise
from fishtargets.rules.questions import (
    DOMINANT_SHARE,
    PER_UNIT_OF_EFFORT,
    Networks,
    outside_range,
    range_warning,
    typical_ratio,
)
from fishtargets.rules.rules_of_thumb import is_too_coarse, rule_of_thumb
from fishtargets.surrogates.bundle import Surrogate
from fishtargets.surrogates.levels import Levels


class Share(NamedTuple):
    """The `rows` that one network answers, and those rows as it reads them."""

    surrogate: Surrogate
    rows: Flags
    sheet: Sheet


def share_out(
    networks: Networks, sheet: Sheet, settings: Settings
) -> tuple[list[Share], list[str], list[str]]:
    """The report's network comes first. Also warnings and notes."""
    groups, columns = FisheryTotals(sheet), dict(sheet.columns)
    warnings, notes, used = list[str](), list[str](), {"limit"}
    revenue = columns["catch"].numbers * columns["price"].numbers
    revenue *= 1 - np.nan_to_num(columns["discard_share"].numbers)
    if sheet.given("status").any():
        columns["status"] = columns["status"].replacing(~status_alone(sheet), np.nan)
    judged = groups.any(replace(sheet, columns=columns).given(*JUDGED_EDGES))
    if (earned := judged & groups.all(columns["revenue"].is_number)).any():
        revenue, used = np.where(earned, columns["revenue"].numbers, revenue), used | {"revenue"}
    priced = groups.all(revenue >= 0) & ~groups.any(sheet.given("revenue_share"))
    if priced.any():
        shares = revenue / np.maximum(groups.sum(revenue), 1e-300)
        columns["revenue_share"] = columns["revenue_share"].replacing(priced, shares)
        columns["price"] = columns["price"].replacing(priced, np.nan)
        notes.append(notice("shares_from_catch"))
        used |= {"catch", "discard_share"}
    for name in OF_THE_FISHERY:
        if name not in settings.cost_shares and (differ := _differ(columns[name], groups)).any():
            warnings.append(notice("fishery_values_differ", place=sheet.place(differ), column=name))
        columns[name] = _throughout(columns[name], groups, settings.cost_shares.get(name, ()))
    sheet = replace(sheet, columns=columns)
    sole = _earns_at_least(sheet, SOLE_SHARE, among=1)
    plain = groups.any(sheet.given(*REALISTIC_ONLY))
    if sole.any():
        columns["revenue_share"] = columns["revenue_share"].replacing(sole, 1.0)
        columns["stock_count"] = columns["stock_count"].replacing(sole, np.nan)
    realistic = sole | (plain & networks.shipped) | networks.named.structure.realistic
    if (alone := sole & ~plain).any() and not networks.named.structure.realistic:
        notes.append(notice("sole_stock", place=sheet.place(alone)))
    if (one_sided := _one_sided(sheet, groups)).any():
        warnings.append(notice("pressures_one_sided", place=sheet.place(one_sided)))
    measured = groups.any(sheet.given(*BIOMASS_COLUMNS, *FISHING_COLUMNS))
    if (today := measured & columns["revenue_share"].given & ~realistic).any():
        columns["revenue_share"] = columns["revenue_share"].replacing(today, np.nan)
        warnings.append(notice("todays_shares_unused", place=sheet.place(today)))

    found = []
    for rows, bundle in ((~realistic, networks.named), (realistic, None)):
        if not rows.any():
            continue
        surrogate = (bundle or networks.answering(True, True)).surrogate(settings.model.name)
        own = replace(sheet, columns=columns).only(rows)
        taken = {*used, *surrogate.structure.inputs}
        aged = own.given("max_age") & ~own.given("growth")
        if "max_age" in taken:  # The network's own stocks are bony fish.
            aged &= own.columns["elasmobranch"].numbers == 1
            taken.add("elasmobranch")
        if aged.any():
            notes.append(notice("growth_from_ages", place=own.place(aged)))
            own, taken = _with_growth(own, surrogate, aged), taken | {"max_age", "elasmobranch"}
        if unused := [name for name in columns if name not in taken and own.given(name).any()]:
            warnings.append(
                notice("inputs_unused", inputs=unused, network="the realistic network")
                if surrogate.structure.realistic
                else notice("columns_not_used", method="network", columns=unused)
            )
        found.append(Share(surrogate, rows, own))
    return found, warnings, notes


def dominant_stocks(sheet: Sheet) -> Flags:
    return _earns_at_least(sheet, DOMINANT_SHARE, among=2)


def _earns_at_least(sheet: Sheet, share: float, among: int) -> Flags:
    """Or else is one of so few stocks."""
    least, most = cell_ends(sheet, "revenue_share")[0], cell_ends(sheet, "stock_count")[1]
    found: Flags = (least >= share) | (most <= among)
    return found


def _differ(column: Column, groups: FisheryTotals) -> Flags:
    """The rows that give a value, in fisheries whose rows do not all give the same."""
    given = np.flatnonzero(column.given)
    values = pd.DataFrame({"number": column.numbers[given], "cell": column.codes[given]})
    values.loc[values["number"].notna(), "cell"] = -1
    distinct = values.assign(fishery=groups.codes[given]).drop_duplicates()["fishery"]
    return column.given & np.isin(groups.codes, distinct[distinct.duplicated()])


def _one_sided(sheet: Sheet, groups: FisheryTotals) -> Flags:
    """Weighted by revenue, a whole fishery's relative pressures average 1."""
    pressure = sheet.columns["relative_pressure"]
    if not pressure.given.any():
        return pressure.given
    edges = np.array([0, *PLAIN_EDGES["relative_pressure"], 1000])
    levels = [[term.level for term in cell if term.level is not None] for cell in pressure.cells]
    named = np.array([(edges[min(a)], edges[max(a) + 1]) if a else (np.nan,) * 2 for a in levels])
    ends = cell_ends(sheet, "relative_pressure")
    least, most = np.where(np.isnan(ends), named[pressure.codes].T, ends)
    shares = np.nan_to_num(cell_ends(sheet, "revenue_share")[0]) * pressure.given
    total, lowest, highest = (groups.sum(shares * np.nan_to_num(v)) for v in (1, least, most))
    same = PLAIN_EDGES["relative_pressure"][1:3]
    apart = (highest <= same[0] * total) | (lowest >= same[1] * total)
    found: Flags = (shares > 0) & (abs(total - 1) <= 0.1) & apart
    return found


def _throughout(column: Column, groups: FisheryTotals, option: Cell) -> Column:
    """What is true of a fishery may be given as an option, or on one of its rows."""
    if option:
        return Column.of([option]).take(np.zeros_like(groups.codes))
    if not column.given.any():
        return column
    rows, given = np.arange(groups.codes.size), np.flatnonzero(column.given)[::-1]
    first = np.full(groups.codes.max() + 1, -1)
    first[groups.codes[given]] = given
    from_row = first[groups.codes]
    return column.take(np.where(column.given | (from_row < 0), rows, from_row))


def _with_growth(sheet: Sheet, surrogate: Surrogate, aged: Flags) -> Sheet:
    growth, ages = sheet.columns["growth"].tolist(), sheet.columns["max_age"].tolist()
    sharks = (sheet.columns["elasmobranch"].numbers == 1).tolist()
    inferred: dict[tuple[Cell, bool], Cell] = {}
    for row in np.flatnonzero(aged).tolist():
        if (key := (ages[row], sharks[row])) not in inferred:
            inferred[key] = growth_from_max_age(surrogate, *key)
        growth[row] = inferred[key]
    return replace(sheet, columns={**sheet.columns, "growth": Column.of(growth)})


def advise_by_network(
    surrogate: Surrogate, sheet: Sheet, limit: float, realistic: Surrogate | None = None
) -> SheetAdvice:
    """The report's answers are set beside the `realistic` network's, if that is given."""
    read = [beliefs_of(surrogate, name, sheet.columns[name]) for name in surrogate.structure.inputs]
    beliefs = [options for options, _ in read]
    limit_of, limits = pd.factorize(np.nan_to_num(sheet.columns["limit"].numbers, nan=limit))
    asked, question_of = _distinct(np.array([limit_of, *(codes for _, codes in read)]))
    probabilities, stocks, thin = surrogate.network.posteriors(beliefs, asked[1:])
    figures = summarise(probabilities, surrogate, limits[asked[0]])

    in_rules = len(CELL_INPUTS if surrogate.structure is REPORT else beliefs)
    cells, cell_of = _distinct(asked[: 1 + in_rules])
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
            "network": surrogate.structure.name,
        },
        copy=False,
    )
    warnings, notes = input_cautions(surrogate.levels, sheet)
    if thin.any():
        place = sheet.place(thin[question_of])
        warnings.append(notice("thin_evidence", place=place, stocks="few"))
    if surrogate.structure is not REPORT:
        verdicts = zip(cell_of.tolist(), figures["target_raised"].tolist(), strict=True)
        coarse = np.array([is_too_coarse(rules[at][0], raised) for at, raised in verdicts])
        if coarse.any():
            warnings.append(notice("rule_too_coarse", place=sheet.place(coarse[question_of])))
    if surrogate.structure is REPORT and (dominant := dominant_stocks(sheet)).any():
        warnings.append(notice("dominant_stock", place=sheet.place(dominant)))
    if realistic is not None:
        table["typical_ratio"] = _typical_ratios(realistic, beliefs, asked[1:])[question_of]
        means = {"report": table["ratio_mean"].mean(), "ratio": table["typical_ratio"].mean()}
        notes.append(notice("cheap_fisheries_on_sheet", cost_share=TYPICAL_COST_SHARE, **means))
    for name, values in effort_figures(probabilities, surrogate).items():
        table[name] = values[question_of]
    both, bins = surrogate.structure.realistic, surrogate.structure.bins
    return SheetAdvice(
        method="network",
        model=surrogate.model.name,
        stocks=table,
        ratio_edges=edges_for(surrogate.ratio_scale),
        probabilities=probabilities[question_of, :BINS],
        depletion_probabilities=probabilities[question_of, bins["depletion"]] if both else None,
        warnings=warnings,
        notes=notes,
        _effort_weights=_revenue_shares(surrogate, sheet) if "effort_mean" in table else None,
    )


def _revenue_shares(surrogate: Surrogate, sheet: Sheet) -> Floats:
    """A level or a range counts as its middle. Blank rows divide what the others leave."""
    column, groups = sheet.columns["revenue_share"], FisheryTotals(sheet)
    ends = (0, *surrogate.levels.edges["revenue_share"], 1)

    def middle(term: Term) -> float:
        if term.level is None:
            return (term.low + term.high) / 2
        levels = surrogate.belief("revenue_share", (Term(1.0, term.level),))
        return sum(weight * (ends[at] + ends[at + 1]) / 2 for at, weight in levels)

    cells = np.array([sum(term.weight * middle(term) for term in cell) for cell in column.cells])
    shares = np.where(column.is_number, column.numbers, cells[column.codes])
    left = np.maximum(1 - groups.sum(shares), 0) / np.maximum(groups.sum(~column.given), 1)
    return np.where(column.given, shares, left)


def _typical_ratios(realistic: Surrogate, beliefs: list[list[Belief]], asked: Integers) -> Floats:
    shared = np.flatnonzero(np.isin(INPUTS, realistic.structure.inputs))
    (distinct, which), options = _distinct(asked[shared]), [beliefs[axis] for axis in shared]
    found = [typical_ratio(realistic, *pick(options, row)) for row in distinct.T.tolist()]
    return np.array(found)[which]


def beliefs_of(surrogate: Surrogate, name: str, column: Column) -> tuple[list[Belief], Integers]:
    """The distinct beliefs in a column, and which one each row holds."""
    levels = surrogate.levels
    found: dict[Belief, int] = {((level, 1.0),): level for level in range(len(levels.names(name)))}
    by_cell = [found.setdefault(surrogate.belief(name, cell), len(found)) for cell in column.cells]
    codes = np.where(
        column.is_number, levels.of(name, column.numbers), np.array(by_cell)[column.codes]
    )
    return list(found), codes


def input_cautions(levels: Levels, sheet: Sheet) -> tuple[list[str], list[str]]:
    """Warnings and notes about the inputs, each naming its rows."""
    warnings, notes = [], []
    for name in levels.structure.inputs:
        column, (low, high) = sheet.columns[name], levels.ranges[name]
        in_cells = column.where(partial(outside_range, levels, name))
        outside = (column.numbers < low) | (column.numbers > high) | in_cells
        if outside.any():
            value = describe(QUANTITIES[name], column.take(np.flatnonzero(outside)[:1]).tolist()[0])
            value += " (for one)" if outside.sum() > 1 else ""
            warnings.append(range_warning(levels, name, value, sheet.place(outside, name)))
        elif name in PER_UNIT_OF_EFFORT and (
            column.is_number.any() or column.where(has_numbers).any()
        ):
            notes.append(notice("in_generic_effort", input=name))
    if (sheet.columns["stock_count"].numbers < levels.edges.get("stock_count", [0])[0]).any():
        notes.append(notice("small_fishery"))
    blank = ~sheet.given(*levels.structure.inputs)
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


def advise_stock_by_stock(networks: Networks, sheet: Sheet, settings: Settings) -> SheetAdvice:
    supported = supports_fishery_method(sheet, settings).all()
    has_state = sheet.given(*BIOMASS_COLUMNS, *FISHING_COLUMNS).any()
    shares, warnings, notes = share_out(networks, sheet, settings)
    if has_state and not supported:
        warnings.append(notice("status_needs_costs"))
    groups = FisheryTotals(sheet)
    if settings.safety != DEFAULT_SAFETY:
        warnings.append(notice("columns_not_used", method="network", columns=["safety"]))
    stated = np.zeros(len(sheet))
    for share in shares:
        stated[share.rows] = np.nan_to_num(share.sheet.columns["revenue_share"].numbers)
    if (over := groups.sum(stated) > 1 + ROUNDING_OVER).any():
        warnings.append(notice("shares_above_total", place=sheet.place(over, "revenue_share")))
    stock = sheet.stocks.str.lower().factorize()[0]
    if (repeated := pd.Index(groups.codes * len(sheet) + stock).duplicated(keep=False)).any():
        warnings.append(notice("repeated_stock", place=sheet.place(repeated, "stock")))

    parts = []
    for surrogate, _, own in shares:
        compared = networks.shipped and surrogate.structure is REPORT
        realistic = networks.realistic().surrogate(surrogate.model.name) if compared else None
        parts.append(advise_by_network(surrogate, own, settings.limit, realistic))
    if shares[0].surrogate.structure is REPORT:
        code = "fishery_method_needs_todays_costs" if has_state else "fishery_method_needs_costs"
        everywhere = sheet.place(shares[0].rows)
        notes.append(notice("fishery_method_supported" if supported else code, place=everywhere))
    elif len(sheet) > 1:
        notes.append(notice("looked_up_alone"))
    advice = in_sheet_order(parts, [share.rows for share in shares])
    return replace(advice, warnings=warnings + advice.warnings, notes=advice.notes + notes)
