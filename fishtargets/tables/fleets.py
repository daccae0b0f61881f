"""A table of what each fleet catches and earns, joined to stocks from other files."""

from dataclasses import dataclass, replace

import numpy as np

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.cells import Cell, Term, bounds, tidy
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import bad_file, bad_input, check_count, problem, quote, refuse
from fishtargets.base.notices import notice
from fishtargets.base.sheet import UNSTATED, Fleets
from fishtargets.base.spelling import alike_names, edits, slip_for
from fishtargets.base.vocabulary import ROUNDING_OVER
from fishtargets.base.wording import format_figures, name_some
from fishtargets.tables.matching import Finder
from fishtargets.tables.reading.columns import read_columns
from fishtargets.tables.reading.numbers import Layout, Rows, amount, as_rows, share
from fishtargets.tables.reading.reader import Reading, Source, read_table
from fishtargets.tables.reading.units import Conversion, headed
from fishtargets.tables.records import Figure, Records, StockRecord

MOST_FLEETS = 200
_WEIGHTS = ("catch", "landings", "discards")
_COST = QUANTITIES["current_cost_share"]
_LAYOUT = Layout(
    ("fleet", "stock", "metier", "year"),
    (*map(amount, (*_WEIGHTS, "price", "revenue")), share("discard_share")),
    needed=("fleet", "stock"),
    additive=("catch", "revenue"),
    refused={"costshare": "name it current_cost_share, and give today's"},
    # The second of each are those of the ICES working group on mixed fisheries.
    other_names={"revenue": ("value", "revst"), "discard_share": ("discard ratio", "discRat")},
    ranged=(_COST.name,),
)
# A file that states its year may not be of the assessments' year, but cannot differ by more.
_MOST_BETWEEN_YEARS = 3
# Less than the rest of a stock's catch is rounding, not another fleet.
_NEARLY_ALL = 0.995
_ODD_PRICE = 20
# The North Sea codes of the ICES working group on mixed fisheries, and the stocks' other names.
_WORKING_GROUP_CODES = {
    "cod-ns": ("cod.27.47d20", "Cod"),
    "had": ("had.27.46a20", "Haddock"),
    "whg-ns": ("whg.27.47d", "Whiting"),
    "pok": ("pok.27.3a46", "Saithe"),
    "ple-ns": ("ple.27.420", "Plaice"),
    "ple-ec": ("ple.27.7d", "Plaice 7.d"),
    "sol-ns": ("sol.27.4", "Sole"),
    "sol-ec": ("sol.27.7d", "Sole 7.d"),
    "tur": ("tur.27.4", "Turbot"),
    "wit": ("wit.27.3a47d", "Witch"),
    **{f"nep{unit}": (f"nep.fu.{unit}",) for unit in (5, 6, 7, 8, 9, 10, 32, 33, 34)},
}


@dataclass(frozen=True, eq=False)
class FleetRows:
    """
    `fleet` is each row's place in `names`. `landed` is a share, and NaN if the row says nothing of
    discards. Its `catch` is then only its landings, if that is all that it gives.
    """

    rows: Rows
    names: tuple[str, ...]
    fleet: Integers
    catch: Floats
    landed: Floats
    costs: list[Cell]
    catch_unit: str

    def cost_shares(self, revenue: Floats) -> tuple[Cell, ...]:
        """A fleet's métiers may differ, and then it has their mean by revenue."""
        found: list[Cell] = []
        metiers = np.array(self.rows.names("metier"))
        for fleet, name in enumerate(self.names):
            own = np.flatnonzero(self.fleet == fleet)
            pairs = {(metiers[row], self.costs[row]) for row in own if self.costs[row]}
            by_metier = dict(pairs)
            if len(set(by_metier.values())) < 2 and len(by_metier) == len(pairs):
                found.append(next(iter(by_metier.values()), ()))
            elif len(by_metier) == len(pairs) == len(set(metiers[own])):
                ends = np.array([bounds(by_metier[metiers[row]]) for row in own])
                low, high = np.average(ends, axis=0, weights=revenue[own] + 1e-300).tolist()
                found.append((Term(1.0, None, low, high),))
            else:
                raise bad_input(
                    "values_differ",
                    f"the cost shares of {quote(name)} differ. Give one for the fleet, or one for "
                    "each of its métiers",
                ).at(self.rows.table.place(own, _COST.name))
        return tuple(found)


def read_fleet_rows(source: Source, reading: Reading, keep_metiers: bool) -> FleetRows:
    """In tonnes and whole units of money, where the headers give units."""
    table = read_table(source, _LAYOUT.schema, reading)
    rows = as_rows(table, _LAYOUT)
    if not table.columns.keys() & {"catch", "landings"}:
        table.lacks("catch", "landings")
    if keep_metiers and "metier" not in table.columns:
        table.lacks("metier", hint=" to keep")
    costs = read_columns(table, [_COST])[_COST.name].tolist()
    refuse(table.problems)
    if len(years := sorted(set(rows.labels("year")))) > 1:
        raise bad_file(
            "several_years",
            table.source,
            f'has {len(years)} years, but one is needed. Choose it, as with --where "fleets: '
            f'year={years[-1]}"',
        )
    rows.check_unique("fleet", "stock", *(["metier"] if "metier" in table.columns else []))
    conversion = Conversion()
    measure = conversion.to_one_measure(headed([table], (*_WEIGHTS, "price")), always=True)
    conversion.to_whole_money(headed([table], ("revenue", "price")))
    rows.convert(conversion.finish(table))
    catch, landed = _catch(rows)

    labels = rows.names("fleet")
    for name, other in alike_names(list(dict.fromkeys(labels))):
        table.warn("similar_names", name=name, other=other, column="fleet")
    if keep_metiers:
        own = [f"{a}: {b}" if b else a for a, b in zip(labels, rows.names("metier"), strict=True)]
        stated = {name for name, cost in zip(own, costs, strict=True) if cost}
        for row, label in enumerate(labels):
            alike = {c for other, c in zip(labels, costs, strict=True) if c and other == label}
            if own[row] not in stated and len(alike) == 1:
                costs[row] = alike.pop()
        labels = own
    names = sorted(set(labels), key=tidy)
    refuse(table.problems)
    check_count(table.source, len(names), MOST_FLEETS, "fleets")
    fleet = np.array([names.index(label) for label in labels])
    return FleetRows(rows, tuple(names), fleet, catch, landed, costs, str(measure or ""))


def _catch(rows: Rows) -> tuple[Floats, Floats]:
    """Discards included, and the share of it that is landed."""
    with np.errstate(divide="ignore", invalid="ignore"):
        from_share = rows["landings"] / (1 - rows.filled("discard_share", 0))
        parts = np.where(rows.given("discards"), rows["landings"] + rows["discards"], from_share)
        catch = rows.filled("catch", parts)
        landed = rows.filled("landings", catch - rows["discards"]) / catch
    rows.needs(~np.isfinite(catch), "catch", "give the catch, or landings and discards")
    stated = rows.given("catch") & rows.given("landings") & rows.given("discards")
    rows.fault(
        (stated & (abs(parts - catch) > ROUNDING_OVER * catch))
        | (np.fmax(rows["landings"], rows["discards"]) > catch * (1 + ROUNDING_OVER)),
        "catch",
        "catch_not_sum",
        "the catch must be the landings and the discards together",
    )
    landed[~rows.given("catch", "discards", "discard_share")] = np.nan
    return catch, np.clip(np.where(np.isnan(landed), 1 - rows["discard_share"], landed), 0, 1)


def join_fleets(records: Records, source: Source, reading: Reading, keep_metiers: bool) -> Fleets:
    """The stocks take the listed fleets' revenue, and their catch if they had none."""
    if len({stock.fishery for stock in records.stocks}) > 1:
        raise bad_file(
            "several_fisheries",
            records.source,
            "has several fisheries. With fleets, give one's rows",
        )
    selection = reading.selection.but_for(lambda column: tidy(column) == "stock")
    read = read_fleet_rows(source, replace(reading, selection=selection), keep_metiers)
    table, unit = read.rows.table, records.units.get("catch", "")
    if read.catch_unit and unit not in ("", UNSTATED, read.catch_unit):
        raise bad_input(
            "mixed_units",
            f"the catch is in {unit} in {records.source}, but in {read.catch_unit} in "
            f"{table.source}. Give both by weight",
        )
    stock = _match_stocks(records, read)
    read = _with_usual_discards(records, read, stock)

    def by_fleet(values: Floats) -> Floats:
        summed = np.zeros((len(records.stocks), len(read.names)))
        # Smallest first, so that not even the last digit depends on the order of the rows.
        order = np.argsort(values)
        np.add.at(summed, (stock[order], read.fleet[order]), values[order])
        return summed

    catch = by_fleet(read.catch)
    whole = _whole_catches(records, read, catch.sum(axis=1))
    earned = _revenues(records, read, stock, whole)
    revenue, costs = by_fleet(earned), read.cost_shares(earned)
    listed = revenue.any(axis=0)
    if not listed.any():
        raise bad_input(
            "no_revenue", "no fleet earns anything. Give prices or revenues", table.source
        )
    names = np.array(read.names)
    if not listed.all():
        table.warnings.append(notice("fleets_earn_nothing", fleets=names[~listed].tolist()))
    shares = catch[:, listed] / np.maximum(whole, 1e-300)[:, None]
    _say_what_is_unlisted(records, read, shares.sum(axis=1))
    records.forget_money()
    for record, total in zip(records.stocks, revenue.sum(axis=1).tolist(), strict=True):
        record.figures["revenue"] = Figure.exactly(total, table.source)
    records.take_remarks(table)
    if "assum" in table.headers.get("current_cost_share", "").lower():
        records.warnings.append(notice("fleet_costs_assumed"))
    return Fleets(
        table.source,
        tuple(names[listed].tolist()),
        tuple(record.name for record in records.stocks),
        shares,
        revenue[:, listed],
        tuple(cost for fleet, cost in enumerate(costs) if revenue[:, fleet].any()),
    )


def _match_stocks(records: Records, read: FleetRows) -> Integers:
    """Each row's stock. One that only the fleets have is added, as unassessed and with no limit."""
    table, finder, labels = read.rows.table, Finder(records.stocks), read.rows.names("stock")
    found = {
        label: next((s for name in names for s in finder.find(name)), None)
        for label in sorted(set(labels))
        for names in [(label, *_WORKING_GROUP_CODES.get(label.lower(), ()))]
    }
    matched = {id(stock) for stock in found.values()}
    left = [stock.name for stock in records.stocks if id(stock) not in matched]
    known = [stock.name for stock in records.stocks]
    strays = [label for label, stock in found.items() if stock is None]
    for label in strays:
        # Areas differ by one sign, as 7.d and 7.e do, but a plain name that does is a slip.
        near = (name for name in known if label.isalpha() and edits(tidy(label), tidy(name)) == 1)
        slip = slip_for(label, known) or next(near, None)
        if slip or left:
            hint = (
                f"Did you mean {quote(slip)}?"
                if slip
                else f"No fleet catches {name_some(list(map(quote, left)))}. Use one name in both "
                "files, or give such a stock a row here with a catch of 0"
            )
            text = f"{quote(label)} is not in {records.source}. {hint}"
            table.fault(np.array(labels) == label, "stock", "not_listed", text)
    refuse(table.problems)
    if renamed := [f"{k} is {s.name}" for k, s in found.items() if s and tidy(k) != tidy(s.name)]:
        table.note("matched_as", pairs=renamed)
    if strays:
        table.warn("stocks_only_in_fleets", stocks=strays)
    for label in strays:
        no_limit = {"limit": Figure.exactly(0.0, table.source)}
        added = StockRecord(label, table.source, no_limit, fishery=records.stocks[0].fishery)
        records.stocks.append(added)
        found[label] = added
    place = {id(stock): row for row, stock in enumerate(records.stocks)}
    return np.array([place[id(found[label])] for label in labels])


def _of_stocks(records: Records, name: str) -> Floats:
    return np.array([each.midpoint(name) for each in records.stocks])


def _with_usual_discards(records: Records, read: FleetRows, stock: Integers) -> FleetRows:
    """A row that says nothing of discards has its stock's."""
    usual = 1 - np.nan_to_num(_of_stocks(records, "discard_share"))[stock]
    silent = np.isnan(read.landed)
    raised = silent & ~read.rows.given("catch") & (usual > 0)
    catch = np.divide(read.catch, usual, out=read.catch.copy(), where=raised)
    return replace(read, catch=catch, landed=np.where(silent, usual, read.landed))


def _whole_catches(records: Records, read: FleetRows, listed: Floats) -> Floats:
    table, stated = read.rows.table, _of_stocks(records, "catch")
    year = read.rows.labels("year")[0]
    most = _MOST_BETWEEN_YEARS if year else 1 + ROUNDING_OVER
    refuse(
        problem(
            "catch_differs",
            f"the fleets catch {format_figures(own)} of {quote(stock.name)}, but its whole catch "
            f"is {format_figures(total)} in {stock.place}. Check the units, and that both are of "
            "one year and include discards",
        ).at(table.source)
        for stock, own, total in zip(records.stocks, listed, stated, strict=True)
        if own > most * total
    )
    names = np.array([stock.name for stock in records.stocks])
    if (over := listed > (1 + ROUNDING_OVER) * stated).any():
        more = [f"{listed[r] / stated[r] - 1:.0%} more {names[r]}" for r in np.flatnonzero(over)]
        table.warn("fleets_catch_more", excesses=more, year=year)
    taken = np.isnan(stated) & (listed > 0)
    for row in np.flatnonzero(taken):
        records.stocks[row].set("catch", listed[row], table.source)
    if taken.any():
        table.note("fleets_take_all", stocks=names[taken].tolist())
        if taken.all() and read.catch_unit:
            records.units["catch"] = read.catch_unit
    whole: Floats = np.where(listed < _NEARLY_ALL * stated, stated, listed)
    return whole


def _revenues(records: Records, read: FleetRows, stock: Integers, whole: Floats) -> Floats:
    """Each row's. A file with no money in it takes the stocks' own prices or revenues."""
    rows = read.rows

    def of_stock(name: str) -> Floats:
        return _of_stocks(records, name)[stock]

    landings = read.catch * read.landed
    if rows.given("revenue", "price").any():
        earned = rows.filled("revenue", landings * rows["price"])
        times = earned / np.maximum(landings * of_stock("price"), 1e-300)
        priced = (of_stock("price") > 0) & (earned > 0)
        odd = priced & (abs(np.log(times + 1e-300)) > np.log(_ODD_PRICE))
        rows.table.warn("fleet_price_differs", odd, times=_ODD_PRICE, sheet=records.source)
    else:
        usual = 1 - np.nan_to_num(of_stock("discard_share"))
        part = landings / np.maximum(whole[stock] * usual, 1e-300)
        earned = landings * of_stock("price")
        earned = np.where(np.isnan(earned), of_stock("revenue") * part, earned)
        if np.isnan(earned).all():
            earned = of_stock("revenue_share") * part
    unsold = (landings == 0) | (of_stock("protected") == 1)
    rows.needs(
        np.isnan(earned) & ~unsold, "price", "give a price or a revenue, 0 if it is not sold"
    )
    rows.needs((earned > 0) & (read.catch == 0), "catch", "a revenue needs a catch")
    refuse(rows.table.problems)
    return np.nan_to_num(earned)


def _say_what_is_unlisted(records: Records, read: FleetRows, listed: Floats) -> None:
    table = read.rows.table
    if listed.max() < 0.5:
        table.warn("fleets_catch_little")
    counts_discards = read.rows.given("catch", "discards", "discard_share").any()
    if (listed < _NEARLY_ALL).any() and not counts_discards:
        table.warn("landings_only")
    little, some = listed < 0.5, (listed >= 0.5) & (listed < _NEARLY_ALL)
    for say, rows in ((table.warn, little), (table.note, some)):
        parts = [f"{1 - listed[r]:.0%} of {records.stocks[r].name}" for r in np.flatnonzero(rows)]
        if parts:
            say("unlisted_fleets", shares=parts)
