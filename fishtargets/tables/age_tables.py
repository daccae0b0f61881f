"""An age-structured fishery, from its tables of stocks, ages, fleets and fishing mortality."""

import numpy as np

from fishtargets.base.arrays import Flags
from fishtargets.base.errors import quote
from fishtargets.base.notices import notice
from fishtargets.base.vocabulary import Quantity
from fishtargets.base.wording import join_words
from fishtargets.evaluation.age_model import AgedStock, CohortModel
from fishtargets.tables.reading.measures import money_of
from fishtargets.tables.reading.numbers import Layout, Rows, amount, is_yes, remarks, share
from fishtargets.tables.reading.reader import Reading
from fishtargets.tables.reading.sets import Tables, read_set
from fishtargets.tables.reading.units import Conversion, Headed, check_one_kind, headed

_AGE = Quantity("age", whole=True, maximum=200, single=True)
_AT_AGE = ("numbers", "maturity", "weight", "natural_mortality", "price")
_COSTS = ("vessels", "days", "daily_cost", "vessel_cost")
LAYOUTS = {
    "stocks": Layout(
        ("stock",),
        (
            amount("recruits", above_zero=True),
            *map(amount, ("recruits_sd", "breakpoint", "limit_biomass")),
        ),
        ("recruits", "recruits_sd", "limit_biomass"),
        most_rows=100,
    ),
    "ages": Layout(
        ("stock",),
        (
            _AGE,
            share("maturity"),
            amount("natural_mortality", above_zero=True),
            *map(amount, ("numbers", "weight", "price")),
        ),
        ("age", *_AT_AGE),
    ),
    "fleets": Layout(
        ("fleet", "fixed"), tuple(map(amount, (*_COSTS, "income_multiplier"))), most_rows=100
    ),
    "fishing": Layout(
        ("stock", "fleet"),
        (_AGE, amount("mortality"), share("discard_share")),
        ("fleet", "age", "mortality"),
    ),
}


def read_cohorts(
    source: Tables, reading: Reading, first_year: int = 1
) -> tuple[CohortModel, list[str], list[str]]:
    """The model, with warnings and notes."""
    tables = read_set(source, LAYOUTS, reading)
    stocks, ages, fleets, fishing = tables.values()
    _convert_units(stocks, ages, fleets)
    stocks.check_unique("stock")
    ages.check_unique("stock", "age")
    fleets.check_unique("fleet")
    fishing.check_unique("stock", "fleet", "age")
    steered = ~is_yes(fleets, "fixed")
    for name in _COSTS:
        fleets.needs(steered & ~fleets.given(name), name, "a fleet that is not fixed needs a value")
    if not steered.any():
        fleets.fault(~steered, "fixed", "all_fixed", "at least one fleet must be free to change")
    aged, fished = (
        rows.positions("stock", stocks.labels("stock"), stocks.table.source)
        for rows in (ages, fishing)
    )
    fleet = fishing.positions("fleet", fleets.labels("fleet"), fleets.table.source)
    idle = ~np.isin(range(len(fleets)), fleet)
    fleets.fault(idle, "fleet", "not_listed", f"no row in {fishing.table.source}")
    for row, name in enumerate(stocks.labels("stock")):
        _check_ages(stocks, row, name, ages, aged == row, fishing, fished == row)
    remarks(tables.values())

    built = []
    for row, name in enumerate(stocks.labels("stock")):
        own, caught = np.flatnonzero(aged == row), fished == row
        own = own[np.argsort(ages["age"][own])]
        cells = (fishing["age"][caught] - ages["age"][own[0]]).astype(int), fleet[caught]
        by_fleet = np.zeros((2, own.size, len(fleets)))
        by_fleet[:, *cells] = (
            fishing["mortality"][caught],
            fishing.filled("discard_share", 0)[caught],
        )
        built.append(
            AgedStock(
                name=name,
                **{key: ages[key][own] for key in _AT_AGE},
                fishing=by_fleet[0],
                discard_share=by_fleet[1],
                recruits=stocks["recruits"][row],
                recruits_sd=stocks["recruits_sd"][row],
                breakpoint=stocks.filled("breakpoint", 0)[row],
                limit_biomass=stocks["limit_biomass"][row],
            )
        )
    vessels, days, daily, yearly = (fleets.filled(name, 0) for name in _COSTS)
    model = CohortModel(
        stocks=tuple(built),
        fleets=tuple(fleets.labels("fleet")),
        steered=steered,
        cost=vessels * (days * daily + yearly),
        income_multiplier=fleets.filled("income_multiplier", 1),
        first_year=first_year,
    )
    _check_units(model, stocks, fleets)
    return model, *remarks(tables.values())


def _convert_units(stocks: Rows, ages: Rows, fleets: Rows) -> None:
    """The model's biomass is numbers times weight, so limits and prices are put in that unit."""
    tables, conversion = [stocks.table, ages.table], Conversion()
    count = conversion.to_one_measure(headed(tables, ("numbers", "recruits", "recruits_sd")))
    weight, *limits = headed(tables[::-1], ("weight", "limit_biomass", "breakpoint"))
    price, costs = Headed(ages.table, "price"), headed([fleets.table], _COSTS[2:])
    check_one_kind([weight, *limits])
    if count and weight.measure:
        unit = weight.measure._replace(size=count.size * weight.measure.size)
        # Costs with no unit may be in thousands, to match a price per kg and biomass in tonnes.
        priced = [price] if all(money_of(cost.unit).multiple for cost in costs) else []
        check_one_kind([weight, price])
        for column in (*limits, *priced):
            conversion.change(column, column.measure or unit, unit)
        conversion.to_one_multiple([*priced, *costs], weighed=True)
    elif len({each.measure for each in (weight, *limits)} - {None}) > 1:
        where = join_words([str(each) for each in (weight, *limits) if each.measure])
        stocks.table.warnings.append(notice("mixed_mass_units", place=where))
    for rows in (stocks, ages, fleets):
        rows.convert(conversion.finish(rows.table))


def _check_ages(
    stocks: Rows, row: int, name: str, ages: Rows, own: Flags, fishing: Rows, caught: Flags
) -> None:
    years = np.unique(ages["age"][own])
    if years.size < 2 or not caught.any():
        text = (
            f"{quote(name)} needs two ages or more in {ages.table.source}, and a row in "
            f"{fishing.table.source}"
        )
        stocks.fault(np.array([row]), "stock", "too_few_ages", text)
        return
    if (np.diff(years) > 1).any():
        gap = years[np.diff(years).argmax()] + 1
        ages.fault(own, "age", "missing_age", f"{quote(name)} has no row for age {gap:g}")
    if not (ages["maturity"] * ages["weight"])[own].any():
        ages.fault(own, "maturity", "none_mature", f"{quote(name)} has no mature fish")
    stray = caught & ~np.isin(fishing["age"], years)
    fishing.fault(stray, "age", "not_listed", f"not an age in {ages.table.source}")


def _check_units(model: CohortModel, stocks: Rows, fleets: Rows) -> None:
    """Nothing is converted, and a slip of a thousand is easy to make."""
    limits = model.spec.limits
    text = "above unfished spawning biomass. Check the units"
    stocks.fault(limits >= 1, "limit_biomass", "above_unfished", text)
    stocks.table.warn("tiny_limit_biomass", (limits > 0) & (limits < 0.01), "limit_biomass")
    today = np.ones((len(model.fleets), 1))
    income = np.sum(
        [s.fish_one_year(s.numbers[:, None], today)[2][:, 0] for s in model.stocks], axis=0
    )
    income *= model.income_multiplier
    odd = model.steered & ((model.cost > 20 * income) | (model.cost < income / 50))
    fleets.table.warn("costs_far_from_income", odd)
