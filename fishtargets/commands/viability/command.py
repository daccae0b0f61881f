"""`viability`."""

import math
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from fishtargets.base.arrays import Floats
from fishtargets.base.conditions import parse_condition
from fishtargets.base.errors import bad_input, must_be, refuse
from fishtargets.base.notices import notice
from fishtargets.base.settings import number, unknown_keys, whole_number
from fishtargets.commands.docstrings import documented
from fishtargets.commands.viability.result import ThresholdSweep, Viability, describe_viability
from fishtargets.evaluation.viability import (
    Indicator,
    Requirement,
    Scales,
    parse_aggregation,
    parse_requirement,
    sweep,
    viability_at,
)
from fishtargets.reports.saving import check_out, made_by, save_result
from fishtargets.tables.examples import example_notes
from fishtargets.tables.formats.files import FilePath
from fishtargets.tables.reading.reader import Reading, Source
from fishtargets.tables.reading.selection import as_pairs, as_texts
from fishtargets.tables.simulations import LongTable, open_simulation

MOST_REQUIREMENTS, MOST_SWEPT = 20, 5
_CURVE_POINTS = 21
_GRID_POINTS = {1: _CURVE_POINTS, 2: 11}
# Counts that a sweep may make in all, and hold at once.
_MOST_COUNTS, _MOST_HELD = 1e9, 3e7


@documented()
def viability(
    table: Source,
    *,
    require: str | Sequence[str],
    space: str = "mean",
    time: str = "min",
    weights: str | None = None,
    where: str | Sequence[str] = (),
    columns: Mapping[str, str] | None = None,
    ranges: Mapping[str, Sequence[float | str]] | None = None,
    column: str | Sequence[str] = (),
    range: str | Sequence[str] = (),
    grid: int | None = None,
    level: float | str = 0.75,
    out: FilePath | None = None,
    worksheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Viability:
    """
    Show how well each strategy in any simulator's table meets several requirements together.

    Results are combined over space, and then over time.

    Parameters
    ----------
    table : table
        CSV or Parquet from `evaluate` or any simulator, with the columns `strategy`, `replicate`,
        `year`, optionally `region`, and indicators.
    require : str or list of str
        Such as "profit>0", or "biomass>=0.75 where zone=closed". Repeatable.
    space : str
        How to combine regions: mean, min, max, median or quantile:P.
    time : str
        How to combine years: the same, or last.
    weights : str, optional
        Weigh the mean over space by this column.
    where : str or list of str
        Use only the rows that meet this, such as "zone=open". Repeatable.
    columns : mapping, optional
        Python only. The same as `column`, as a mapping.
    ranges : mapping, optional
        Python only. The same as `range`, as a mapping to pairs of numbers.
    column : str or list of str
        Another name for one of the four columns, such as "strategy=scenario". Repeatable.
    range : str or list of str
        The thresholds to sweep, such as "profit=0..100"; by default the table's own range.
        Repeatable.
    grid : int, optional
        How many thresholds to try for each requirement.
    level : float or str
        The viability that a set of thresholds must pass to count in the volume.

    Returns
    -------
    Viability
        Each strategy's viability, and how it changes with the thresholds.

    Examples
    --------
    >>> runs = {"strategy": "A", "replicate": [1, 1, 2, 2], "year": [1, 2] * 2, "b": [3, 2, 3, 1]}
    >>> viability(runs, require="b>=2").strategies[["strategy", "viability"]]
      strategy  viability
    0        A        0.5
    """
    requirements = [parse_requirement(text) for text in as_texts("require", require)]
    if not 1 <= len(requirements) <= MOST_REQUIREMENTS:
        raise must_be("require", f"1 to {MOST_REQUIREMENTS} requirements", len(requirements))
    filters = [parse_condition(text) for text in as_texts("where", where)]
    scales = Scales(parse_aggregation("space", space), parse_aggregation("time", time))
    if weights is not None and scales.space.name != "mean":
        text = "weights are for a mean over space. Leave them out, or use space mean"
        raise bad_input("conflict", text, name="weights")
    points = _GRID_POINTS.get(len(requirements), 5)
    if grid is not None:
        points = whole_number("grid", grid, 2, 200)
    typed = {k: v.split("..") for k, v in as_pairs("range", "profit=0..100", range).items()}
    chance = number("level", level, 0, 0.999)
    spans = _spans({**(ranges or {}), **typed}, requirements)
    roles = {**(columns or {}), **as_pairs("column", "strategy=scenario", column)}
    check_out(out)
    reading = Reading(decimal=decimal, encoding=encoding, worksheet=worksheet)
    simulation = open_simulation(table, roles.get("year", "year"), reading)
    for each in requirements:
        simulation.column(each.condition.column)
    long = LongTable(simulation, roles, filters)
    arrays = [long.indicator(each) for each in requirements]
    weighed = None if weights is None else long.weights(weights)
    ends = [
        _ends(each, values, spans, weighed, scales)
        for each, values in zip(requirements, arrays, strict=True)
    ]
    thresholds = [each.direction * each.condition.value for each in requirements]

    notes, (count, replicates, years, regions) = [*simulation.notes, *long.notes], long.shape
    warnings = list(simulation.warnings)
    if regions == 1 and (weights is not None or scales.space.name != "mean"):
        warnings.append(notice("no_regions"))
    bins = (points + 1) ** len(requirements)
    joint = len(requirements) <= MOST_SWEPT and max(replicates, years, count) * bins <= _MOST_HELD
    if not (joint := joint and count * replicates * years * bins <= _MOST_COUNTS):
        notes.append(notice("swept_singly", most=MOST_SWEPT))
    grids, fine = ([_between(*pair, size) for pair in ends] for size in (points, _CURVE_POINTS))
    swept = {}
    for row, name in enumerate(long.labels["strategy"]):
        own = [
            Indicator(values[row], each.strict)
            for each, values in zip(requirements, arrays, strict=True)
        ]
        by = None if weighed is None else weighed[row]
        swept[name] = ThresholdSweep(
            together=viability_at(own, thresholds, by, scales),
            alone=[
                viability_at([one], [at], by, scales).mean()
                for one, at in zip(own, thresholds, strict=True)
            ],
            curves=[
                sweep([one], [line], by, scales)[:, 1:] for one, line in zip(own, fine, strict=True)
            ],
            surface=sweep(own, grids, by, scales).mean(axis=0) if joint else None,
        )
    made = made_by(
        table=simulation.source,
        require=[str(each) for each in requirements],
        where=[str(each) for each in filters] or None,
        space=scales.space.name,
        time=scales.time.name,
        weights=weights,
        columns=dict(roles) or None,
        ranges=spans or None,
        grid=points,
        level=chance,
    )
    notes += example_notes(Path(table).parent if isinstance(table, str | PathLike) else None)
    result = describe_viability(
        requirements,
        swept,
        grids,
        fine,
        scales,
        long.shape,
        chance,
        warnings=warnings,
        notes=notes,
        provenance=made,
    )
    save_result(out, result, keep=(table,))
    return result


def _spans(
    ranges: Mapping[str, Sequence[float | str]], requirements: Sequence[Requirement]
) -> dict[str, list[float]]:
    refuse(unknown_keys(ranges, (each.condition.column for each in requirements), "requirement on"))
    spans = {}
    for column, given in ranges.items():
        spans[column] = ends = [number(f"the range of {column}", end, -math.inf) for end in given]
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise must_be(f"the range of {column}", "a lower number, then a higher", given)
    return spans


def _between(low: float, high: float, count: int) -> Floats:
    """Rounded, so that 0.3 in a grid ties with 0.3 in the table."""
    return np.array([low, *(float(f"{v:.12g}") for v in np.linspace(low, high, count)[1:-1]), high])


def _ends(
    requirement: Requirement,
    values: Floats,
    spans: Mapping[str, list[float]],
    weights: Floats | None,
    scales: Scales,
) -> tuple[float, float]:
    """
    The loosest and strictest threshold to try, signed as the values are: as given, or from the
    worst value to about where no strategy is viable.
    """
    if span := spans.get(requirement.condition.column):
        low, high = sorted(requirement.direction * end for end in span)
        return low, high
    low, high = float(values.min()), float(values.max(where=values < np.inf, initial=-np.inf))
    line, flat = _between(low, high, _CURVE_POINTS), (-1, *values.shape[2:])
    every = Indicator(values.reshape(flat), requirement.strict)
    met = sweep([every], [line], None if weights is None else weights.reshape(flat), scales)
    return low, float(line[min(max(int(met[:, 1:].any(axis=0).sum()), 1), line.size - 1)])
