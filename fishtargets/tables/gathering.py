"""The stocks of any number of files, each known by its content, as one sheet."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from typing import Any, NamedTuple

import pandas as pd

from fishtargets.assessment.costs import Survey
from fishtargets.base.cells import describe
from fishtargets.base.columns import BASIC, BIOMASSES, QUANTITIES, SPARE
from fishtargets.base.errors import (
    InputError,
    Place,
    Problem,
    bad_input,
    facts_of,
    problem,
    quote,
    refuse,
)
from fishtargets.base.notices import notice
from fishtargets.base.sheet import UNSTATED, Sheet
from fishtargets.base.wording import name_some
from fishtargets.model.growth import GrowthModel
from fishtargets.tables.agencies import ices, stock_smart
from fishtargets.tables.agencies.stock_synthesis import is_stock_synthesis, read_stock_synthesis
from fishtargets.tables.draws import DRAWS_SCHEMA, holds_draws, read_draws
from fishtargets.tables.fleets import join_fleets
from fishtargets.tables.formats.workbooks import is_workbook, open_workbook
from fishtargets.tables.history import is_history, join_history
from fishtargets.tables.matching import Finder
from fishtargets.tables.reading.reader import (
    MOST_EXPORT_BYTES,
    Loaded,
    Reading,
    Source,
    likeness,
    loaded,
    read_table,
)
from fishtargets.tables.reading.table import Table
from fishtargets.tables.reading.units import refuse_two_currencies
from fishtargets.tables.records import Records, StockRecord, records_of, sheet_of
from fishtargets.tables.revenues import join_revenues
from fishtargets.tables.spare_columns import far_from_catch
from fishtargets.tables.stocks import FIRST_SCHEMA, STOCK_SCHEMA, as_sheet, lacks_catch
from fishtargets.tables.survey import SURVEY_WORKSHEET, is_filled_in, read_survey

MOST_FILES, MOST_AVERAGED = 500, 50
# The template's worksheets of stocks, which are read together.
STOCK_WORKSHEETS = ("stocks", "assessed stocks")
OTHER_KINDS = (ices.SCHEMA, stock_smart.SCHEMA, DRAWS_SCHEMA)


class _Read(NamedTuple):
    """Each file's stocks, the worksheets that hold a survey, and the workbooks with a history."""

    parts: list[Sheet | Records]
    surveys: list[tuple[Loaded, str]]
    histories: list[Loaded]


@dataclass(frozen=True)
class Gathered:
    """A lone sheet has no `records`, as making them would slow a long one down."""

    sheet: Sheet
    survey: Survey | None
    records: Records | None = None

    def to_write_out(self) -> Records:
        """As one sheet, which has no room for draws or for figures that are at fault."""
        read = self.records or records_of(self.sheet)
        refuse(read.status_problems)
        refuse_two_currencies(read.currencies)
        read.warn("draws_not_kept", [s.name for s in read.stocks if s.draws])
        return read


def as_sources(given: Sequence[Any]) -> list[Source]:
    """In Python, several files may come as one list. Any other list is a table's rows."""
    return [source for each in given for source in (each if _is_list_of_tables(each) else [each])]


def _is_list_of_tables(given: object) -> bool:
    tables = (str, PathLike, pd.DataFrame)
    # A loaded file is a tuple too, and its name must never be taken for a path.
    listed = isinstance(given, list | tuple) and not isinstance(given, Loaded)
    return listed and bool(given) and isinstance(given[0], tables)  # type: ignore[index]


def gather(
    sources: Sequence[Source | Sheet],
    reading: Reading,
    model: GrowthModel | None = None,
    *,
    revenue: Source | None = None,
    costs: Source | None = None,
    history: Source | None = None,
    average_years: int = 1,
    fleets: Source | None = None,
    keep_metiers: bool = False,
) -> Gathered:
    if not 1 <= len(sources) <= MOST_FILES:
        raise bad_input("too_many", f"give 1 to {MOST_FILES} files of stocks")
    if keep_metiers and fleets is None:
        raise bad_input("goes_with", "keep_metiers goes with a table of fleets")
    with reading.together() as shared:
        joined = len(sources) > 1 or revenue is not None or fleets is not None
        if joined or costs is not None or history is not None:
            parts, surveys, histories = _read_all(
                sources, shared, model, average_years, joined, history is not None
            )
        else:
            parts, surveys, histories = _read_alone(sources[0], shared, model, average_years)
        # A workbook's own history goes with its own choice of stocks.
        unread = histories if history is None and reading.worksheet is not None else []
        said = [notice("history_worksheet_unused", place=file.name) for file in unread]
        pasts = [history] if history is not None else [] if unread else histories
        beside = replace(shared, worksheet=None)
        survey = _survey(costs, surveys, replace(beside, role="costs"))
        if average_years > 1 and all(isinstance(part, Sheet) for part in parts):
            raise bad_input(
                "goes_with",
                "average_years needs an ICES export or Stock Synthesis output, which have years",
                name="average_years",
            )
        if len(parts) == 1 and not (joined or pasts) and isinstance(parts[0], Sheet):
            return Gathered(_checked(parts[0], said), survey)
        records = _merged([records_of(p) if isinstance(p, Sheet) else p for p in parts])
        records.warnings += said
        for past in pasts:
            join_history(records, past, replace(beside, role="history"))
        if revenue is not None:
            join_revenues(records, revenue, replace(beside, role="revenue"))
        sharing = None
        if fleets is not None:
            sharing = join_fleets(records, fleets, replace(beside, role="fleets"), keep_metiers)
    refuse_two_currencies(records.currencies)
    return Gathered(_checked(replace(sheet_of(records), fleets=sharing)), survey, records)


def _checked(sheet: Sheet, said: Sequence[str] = ()) -> Sheet:
    warnings = dict.fromkeys((*sheet.warnings, *said, *far_from_catch(sheet)))
    return replace(sheet, warnings=tuple(warnings))


def _survey(
    costs: Source | None, worksheets: list[tuple[Loaded, str]], reading: Reading
) -> Survey | None:
    if costs is not None:
        return read_survey(costs, reading)
    if len(worksheets) > 1:
        names = name_some([f"{file.name}, worksheet {quote(title)}" for file, title in worksheets])
        raise bad_input("several_surveys", f"{names} each hold a survey. Choose one with --costs")
    return next((read_survey(file, replace(reading, worksheet=w)) for file, w in worksheets), None)


def _read_alone(source: Any, reading: Reading, model: GrowthModel | None, years: int) -> _Read:
    """Failing all else, as an older sheet whose spare columns have since gained a meaning."""
    file: Any = loaded(source, MOST_EXPORT_BYTES)
    older = None if isinstance(file, Sheet) else partial(_as_older, file, reading, model)
    try:
        parts, surveys, histories = _read_all([file], reading, model, years, joined=False)
    except InputError as error:
        if older is None or "not_names" in error.codes or (sheet := older()) is None:
            raise
        parts, surveys, histories = [replace(sheet, status_problems=error.problems)], [], []
    if len(parts) == 1 and isinstance(parts[0], Sheet) and not surveys:
        parts = [replace(parts[0], as_older=older)]
    return _Read(parts, surveys, histories)


def _as_older(file: Any, reading: Reading, model: GrowthModel | None) -> Sheet | None:
    """None unless every stock can be advised on without the later columns."""
    with suppress(InputError):
        sheet = as_sheet(read_table(file, FIRST_SCHEMA, reading), model, spare_currency=True)
        return sheet if sheet.given(*BASIC).all() else None
    return None


def _read_all(
    sources: Sequence[Source | Sheet],
    reading: Reading,
    model: GrowthModel | None,
    average_years: int,
    joined: bool,
    with_history: bool = False,
) -> _Read:
    parts: list[Sheet | Records] = []
    surveys, from_ices = list[tuple[Loaded, str]](), list[Table]()
    histories: list[Loaded] = []
    for source in sources:
        if isinstance(source, Sheet):
            parts.append(source)
            continue
        file = loaded(source, MOST_EXPORT_BYTES)
        if isinstance(file, Loaded) and is_stock_synthesis(file.content):
            parts.append(read_stock_synthesis(file, reading.encoding, average_years))
            continue
        titles: list[str] = []
        if isinstance(file, Loaded):
            titles, surveyed, has_history = template_worksheets(file)
            histories += [file] * has_history
            surveys += [(file, title) for title in surveyed]
        for title in titles if titles and reading.worksheet is None else [reading.worksheet]:
            own = replace(reading, worksheet=title)
            table = read_table(file, STOCK_SCHEMA, own, alternatives=OTHER_KINDS)
            if table.schema.key == DRAWS_SCHEMA.key and not holds_draws(table):
                table = read_table(file, STOCK_SCHEMA, own)
            if table.schema.export == ices.SCHEMA.export:
                from_ices.append(table)
            elif table.schema.export:
                parts.append(stock_smart.read_stock_smart(table, average_years))
            elif table.schema.key == DRAWS_SCHEMA.key:
                parts.append(read_draws(table, model))
            else:
                past = with_history or title != reading.worksheet
                is_part = joined or len(titles) > 1 or (past and lacks_catch(table))
                parts.append(as_sheet(table, model, is_part, spare_currency=not is_part))
    # Exports go first, so that a sheet can add to their stocks under a common name.
    parts.sort(key=lambda part: isinstance(part, Sheet))
    exported = ices.read_ices(from_ices, average_years) if from_ices else []
    return _Read([*exported, *parts], surveys, histories)


def template_worksheets(file: Loaded) -> tuple[list[str], list[str], bool]:
    """
    The worksheets of stocks, where more than one looks like it; those that hold a survey; and
    whether one holds those stocks' history.
    """
    if not is_workbook(file.content):
        return [], [], False
    with open_workbook(file.content, file.name) as sheets:
        shown = {sheet.title.strip().lower(): sheet for sheet in sheets if sheet.visible}
        own = [shown[title] for title in STOCK_WORKSHEETS if title in shown]
        filled = [s.title for s in own if len(own) > 1 and likeness(s, [STOCK_SCHEMA]) == 3]
        surveys = [
            s.title for t, s in shown.items() if SURVEY_WORKSHEET in t and is_filled_in(s.top())
        ]
        others = [sheet for sheet in shown.values() if not is_history(sheet)]
        has_history = len(others) < len(shown)
        if len(filled) > 1 or not has_history:
            return (filled if len(filled) > 1 else []), surveys, has_history
        # A history looks like a sheet of stocks too, so the choice is among the others.
        scores = {sheet.title: likeness(sheet, [STOCK_SCHEMA]) for sheet in others}
        best = [title for title, score in scores.items() if 0 < score == max(scores.values())]
        return (best if len(best) == 1 else []), surveys, bool(best)


def _merged(parts: Sequence[Records]) -> Records:
    """A stock in two files has the figures of both. They must not differ."""
    whole, *others = parts
    for part in others:
        finder, problems = Finder(whole.stocks), list[Problem]()
        joined: set[int] = set()
        for stock in part.stocks:
            same = finder.find(stock.name, stock.fishery)
            if stock.other_names:  # Two assessments are of one stock only under one name.
                same = [each for each in same if each.name == stock.name]
            if any(id(each) in joined for each in same):
                text = f"{quote(same[0].name)} is given twice in this file"
                problems.append(problem("repeated", text, stock.place))
            for each in same:
                joined.add(id(each))
                problems += _add(each, stock, whole)
                if each.name.lower() != stock.name.lower():
                    pairs = [f"{stock.name} is {each.name}"]
                    whole.notes.append(notice("matched_as", place=stock.place, pairs=pairs))
            whole.stocks += [] if same else [stock]
        refuse(problems)
        _join_units(whole, part)
        whole.warnings += part.warnings
        whole.notes += part.notes
        whole.status_problems += part.status_problems
        whole.currencies += part.currencies
    named = name_some([part.source for part in parts], most=3)
    whole.source = Place(named, **facts_of(whole.source))
    if any(stock.fishery for stock in whole.stocks):
        refuse(
            problem(
                "no_fishery",
                f"{quote(stock.name)} is in no fishery. Name the fishery of every stock, or of "
                "none",
            ).at(stock.place)
            for stock in whole.stocks
            if not stock.fishery
        )
    return whole


def _add(stock: StockRecord, more: StockRecord, whole: Records) -> list[Problem]:
    stock.date_each_figure()
    more.date_each_figure()
    problems = []
    for name, figure in more.figures.items():
        own = stock.figures.get(name, figure)
        ours, theirs = (describe(QUANTITIES[name], each.cell) for each in (own, figure))
        both = f"{name} is {ours} in {own.source}, but {theirs} in {figure.source}"
        if ours != theirs and name in SPARE:
            whole.warnings.append(notice("first_table_used", stock=stock.name, both=both))
        elif ours != theirs:
            problems.append(problem("values_differ", f"{both}. Give it once").at(stock.name))
    units = {each.biomass_unit for each in (stock, more) if each.figures.keys() & set(BIOMASSES)}
    if len(units - {""}) > 1:
        problems.append(
            problem(
                "mixed_units",
                f"biomass is in {stock.biomass_unit} in {stock.place}, but in {more.biomass_unit} "
                f"in {more.place}. Give both in one unit",
            ).at(stock.name)
        )
    if stock.draws and more.draws:
        text = f"{stock.name} has draws in {stock.place} and in {more.place}. Give one set"
        problems.append(problem("repeated", text))
    stock.figures, stock.draws = more.figures | stock.figures, stock.draws or more.draws
    stock.past, stock.averaged = more.past | stock.past, max(stock.averaged, more.averaged)
    stock.biomass_unit = max(units, default="")
    stock.fishery = stock.fishery or more.fishery
    return problems


def _join_units(whole: Records, part: Records) -> None:
    """Catches are added up, so must be in one unit."""
    ours, theirs = whole.units.get("catch", ""), part.units.get("catch", "")
    caught = any("catch" in stock.figures for stock in part.stocks)
    if caught and ours != theirs:
        if (ours and theirs) or UNSTATED in (ours, theirs) or (ours or theirs) != "t":
            raise bad_input(
                "mixed_units",
                f"the catch is in {ours or 'no stated unit'} in {whole.source}, but in "
                f"{theirs or 'no stated unit'} in {part.source}. Give both by weight, with their "
                "units in the headers",
            )
        bare = whole if theirs else part
        whole.warnings.append(
            notice("unit_assumed", place=bare.source, columns=["catch"], unit="t")
        )
    whole.units = (
        part.units | whole.units | {"catch": ours or (theirs if caught else ""), "biomass": ""}
    )
