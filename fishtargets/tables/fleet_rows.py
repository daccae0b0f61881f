"""Reading a table of what each fleet catches and earns."""

from dataclasses import dataclass

import numpy as np

from fishtargets.base.arrays import Floats, Integers
from fishtargets.base.cells import Cell, Term, bounds, tidy
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.errors import InputError, quote, refuse
from fishtargets.base.notices import notice
from fishtargets.base.spelling import alike_names
from fishtargets.base.vocabulary import ROUNDING_OVER
from fishtargets.tables.reading.columns import read_columns
from fishtargets.tables.reading.numbers import Layout, Rows, amount, as_rows, share
from fishtargets.tables.reading.reader import Reading, Source, read_table
from fishtargets.tables.reading.units import Conversion, headed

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
                raise InputError(
                    f"{self.rows.table.place(own, _COST.name)}: the cost shares of {quote(name)} "
                    "differ. Give one for the fleet, or one for each of its métiers"
                )
        return tuple(found)


def read_fleet_rows(source: Source, reading: Reading, keep_metiers: bool) -> FleetRows:
    """In tonnes and whole units of money, where the headers give units."""
    table = read_table(source, _LAYOUT.schema, reading)
    rows = as_rows(table, _LAYOUT)
    if not table.columns.keys() & {"catch", "landings"}:
        table.problems.append(f"{table.source}: there is no 'catch' or 'landings' column")
    if keep_metiers and "metier" not in table.columns:
        table.problems.append(f"{table.source}: there is no 'metier' column to keep")
    costs = read_columns(table, [_COST])[_COST.name].tolist()
    refuse(table.problems)
    if len(years := sorted(set(rows.labels("year")))) > 1:
        raise InputError(
            f"{table.source} has {len(years)} years, but one is needed. Choose it, as with "
            f'--where "fleets: year={years[-1]}"'
        )
    rows.check_unique("fleet", "stock", *(["metier"] if "metier" in table.columns else []))
    conversion = Conversion()
    measure = conversion.to_one_measure(headed([table], (*_WEIGHTS, "price")), always=True)
    conversion.to_whole_money(headed([table], ("revenue", "price")))
    conversion.note()
    rows.convert(conversion.factors(table))
    catch, landed = _catch(rows)

    labels = rows.names("fleet")
    table.warnings += [
        notice("similar_names", place=table.source, name=name, other=other, column="fleet")
        for name, other in alike_names(list(dict.fromkeys(labels)))
    ]
    if keep_metiers:
        of_fleet = {label: cost for label, cost in zip(labels, costs, strict=True) if cost}
        own = [f"{a}: {b}" if b else a for a, b in zip(labels, rows.names("metier"), strict=True)]
        stated = {name for name, cost in zip(own, costs, strict=True) if cost}
        for row, label in enumerate(labels):
            alike = {c for other, c in zip(labels, costs, strict=True) if c and other == label}
            if own[row] not in stated and len(alike) == 1:
                costs[row] = of_fleet[label]
        labels = own
    names = sorted(set(labels), key=tidy)
    if len(names) > MOST_FLEETS:
        table.problems.append(f"{table.source} has more than the limit of {MOST_FLEETS} fleets")
    refuse(table.problems)
    fleet = np.array([names.index(label) for label in labels])
    return FleetRows(rows, tuple(names), fleet, catch, landed, costs, str(measure or ""))


def _catch(rows: Rows) -> tuple[Floats, Floats]:
    """Discards included, and the share of it that is landed."""
    with np.errstate(divide="ignore", invalid="ignore"):
        from_share = rows["landings"] / (1 - rows.filled("discard_share", 0))
        parts = np.where(rows.given("discards"), rows["landings"] + rows["discards"], from_share)
        catch = rows.filled("catch", parts)
        landed = rows.filled("landings", catch - rows["discards"]) / catch
    rows.fault(~np.isfinite(catch), "catch", "give the catch, or landings and discards")
    stated = rows.given("catch") & rows.given("landings") & rows.given("discards")
    rows.fault(
        (stated & (abs(parts - catch) > ROUNDING_OVER * catch))
        | (np.fmax(rows["landings"], rows["discards"]) > catch * (1 + ROUNDING_OVER)),
        "catch",
        "the catch must be the landings and the discards together",
    )
    landed[~rows.given("catch", "discards", "discard_share")] = np.nan
    return catch, np.clip(np.where(np.isnan(landed), 1 - rows["discard_share"], landed), 0, 1)
